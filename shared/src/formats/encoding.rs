//! Bytes to text with `\n` for line endings.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Reader, Refusal, quoted, refuse};

impl Reader<'_> {
    pub(super) fn decode<'b>(&mut self, bytes: &'b [u8]) -> Result<Cow<'b, str>, Refusal> {
        let encoding = match &self.options.encoding {
            Some(label) => match Encoding::for_label_no_replacement(label.as_bytes()) {
                Some(encoding) => encoding,
                None => {
                    refuse!("--encoding {} is not known; try utf-8, utf-16le or windows-1252", quoted(label))
                }
            },
            None => detect(bytes),
        };
        let (mut text, used, damaged) = encoding.decode(bytes);
        let line_of = |at: usize| text[..at].matches('\n').count() + 1;
        let controls =
            text.match_indices(|char: char| char.is_ascii_control() && !"\t\n\r\x0c\x1a".contains(char));
        if let Some((at, _)) = controls.clone().next() {
            if controls.count() * 20 > text.len() {
                refuse!(
                    "this is not a format that Boolweave reads: .npy, .npz, .mat, .mtx, .tns, .xlsx, or a table as text"
                );
            }
            refuse!(
                "line {} has a control character; remove it, or save the table as plain text",
                line_of(at)
            );
        }
        if damaged {
            let line = line_of(text.find('\u{fffd}').unwrap_or(0));
            refuse!(
                "line {line} is not valid {}; mend it, or name the encoding with --encoding",
                used.name()
            );
        }
        if ![UTF_8, UTF_16LE, UTF_16BE].contains(&used) && self.options.encoding.is_none() {
            self.notice(format!(
                "The text was read as {}; if labels look wrong, set --encoding.",
                used.name()
            ));
        }
        if text.contains(['\r', '\u{feff}', '\x1a', '\x0c']) {
            let unix = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
            text = unix.replace(['\u{feff}', '\x1a', '\x0c'], "").into();
        }
        Ok(text)
    }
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
    if bytes.utf8_chunks().map(balance).sum::<i64>() >= 0 {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let first = Encoding::ascii_valid_up_to(bytes).saturating_sub(100);
    detector.feed(&bytes[first..bytes.len().min(first + (1 << 20))], false);
    detector.guess(None, Utf8Detection::Deny)
}
