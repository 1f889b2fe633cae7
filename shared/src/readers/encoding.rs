//! Bytes to text whose lines end in `\n`, or in `\r\n`.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1252};

use super::{Reader, Remark, refuse};
use crate::data::halves::both;
use crate::data::text::quoted;

impl Reader {
    pub(super) fn decode<'b>(&mut self, bytes: &'b [u8]) -> Result<Cow<'b, str>, Remark> {
        self.decoded = true;
        let utf8 = || {
            self.recipe
                .encoding
                .is_none()
                .then(|| UTF_8.decode_without_bom_handling_and_without_replacement(bytes))
        };
        if let (Some(Some(text)), true) = both(bytes.len(), utf8, || is_plain(bytes)) {
            return Ok(text);
        }
        let encoding = match &self.recipe.encoding {
            Some(label) => Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
                let refusal = format!(
                    "the encoding {} is not known; try utf-8, utf-16le or windows-1252",
                    quoted(label)
                );
                Remark::new(refusal).see("--encoding")
            })?,
            None => detect(bytes),
        };
        let (mut text, used, damaged) = encoding.decode(bytes);
        let line_of = |at: usize| text[..at].matches('\n').count() + 1;
        if has_control(&text) {
            if text.bytes().filter(|&byte| is_control(byte)).count() * 20 > text.len() {
                refuse!("this is not a format that Boolweave reads; save it as CSV, .xlsx, Parquet or .npy");
            }
            let line = line_of(text.bytes().position(is_control).unwrap_or(0));
            refuse!("line {line} has a control character; remove it, or save the table as plain text");
        }
        if damaged {
            let line = line_of(text.find('\u{fffd}').unwrap_or(0));
            let refusal = format!("line {line} is not valid {}; mend it, or name the encoding", used.name());
            return Err(Remark::new(refusal).see("--encoding"));
        }
        if ![UTF_8, UTF_16LE, UTF_16BE].contains(&used) && self.recipe.encoding.is_none() {
            let notice =
                format!("The text was read as {}; if labels look wrong, name its encoding.", used.name());
            self.notice(Remark::new(notice).see("--encoding"));
        }
        if memchr::memchr(b'\r', text.as_bytes()).is_some() {
            text = with_unix_line_endings(&text).into();
        }
        if memchr::memchr3(0xef, 0x1a, 0x0c, text.as_bytes()).is_some() {
            text = text.replace(['\u{feff}', '\x1a', '\x0c'], "").into();
        }
        Ok(text)
    }
}

/// Whether there is nothing to refuse or to take out. A byte-order mark begins with 0xef.
fn is_plain(bytes: &[u8]) -> bool {
    let is_odd = |(&byte, &next): (&u8, &u8)| {
        (byte < b' ') & (byte != b'\n') & (byte != b'\t') & ((byte != b'\r') | (next != b'\n'))
            | (byte == 0x7f)
            | (byte == 0xef)
    };
    let mut chunks = bytes.chunks(4096).zip(bytes.get(1..).unwrap_or_default().chunks(4096));
    !chunks.any(|(chunk, next)| chunk.iter().zip(next).fold(false, |any, pair| any | is_odd(pair)))
        && !bytes.last().is_some_and(|last| is_odd((last, &0)))
}

fn is_control(byte: u8) -> bool {
    (byte < b' ') & (byte != b'\t') & (byte != b'\n') & (byte != b'\r') & (byte != 0x0c) & (byte != 0x1a)
        | (byte == 0x7f)
}

/// With no branch inside a chunk, the compiler tests many bytes at once.
#[inline(never)]
fn has_control(text: &str) -> bool {
    text.as_bytes().chunks(4096).any(|chunk| chunk.iter().fold(false, |any, &byte| any | is_control(byte)))
}

/// A line may end in `\r`, `\r\n` or `\r\r\n`.
fn with_unix_line_endings(text: &str) -> String {
    let (mut unix, mut start) = (String::with_capacity(text.len()), 0);
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        unix.push_str(&text[start..at]);
        start = at + 1;
        if !matches!(text.as_bytes()[start..], [b'\n', ..] | [b'\r', b'\n', ..]) {
            unix.push('\n');
        }
    }
    unix + &text[start..]
}

/// A byte-order mark, if there is one, overrides this.
fn detect(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let [even, odd] =
        [0, 1].map(|first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count());
    if even.max(odd) * 8 > sample.len() {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    // A code page hardly ever makes valid multi-byte letters, so mostly valid UTF-8 is damaged UTF-8.
    let balance = |chunk: std::str::Utf8Chunk| {
        (chunk.valid().len() - chunk.valid().chars().count()) as i64 - chunk.invalid().len() as i64
    };
    if Encoding::utf8_valid_up_to(bytes) == bytes.len() || bytes.utf8_chunks().map(balance).sum::<i64>() >= 0
    {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let first = Encoding::ascii_valid_up_to(bytes).saturating_sub(100);
    detector.feed(&bytes[first..bytes.len().min(first + (1 << 20))], false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    east_asian(&bytes[..bytes.len().min(first + (1 << 20))])
        .filter(|_| [WINDOWS_1250, WINDOWS_1252].contains(&guess))
        .unwrap_or(guess)
}

/// On a few short words the detector may settle for a Latin code page, though no language has words of accents alone.
fn east_asian(bytes: &[u8]) -> Option<&'static Encoding> {
    let runs = || bytes.split(u8::is_ascii).map(<[u8]>::len);
    if runs().filter(|&length| length > 1).sum::<usize>() * 4 < runs().sum::<usize>() * 3
        || runs().all(|length| length < 4)
    {
        return None;
    }
    // Each would also take the later ones' bytes, but for letters that are rare.
    let scripts = [
        (SHIFT_JIS, '\u{3000}'..='\u{9fff}'),
        (EUC_KR, '\u{ac00}'..='\u{d7a3}'),
        (GBK, '\u{2000}'..='\u{ff5e}'),
    ];
    let lines = bytes.rsplitn(2, |&byte| byte == b'\n').last()?;
    let fits = |(encoding, letters): &(&'static Encoding, RangeInclusive<char>)| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(lines);
        text.is_some_and(|text| text.chars().all(|char| char.is_ascii() || letters.contains(&char)))
    };
    scripts.into_iter().find(fits).map(|(encoding, _)| encoding)
}
