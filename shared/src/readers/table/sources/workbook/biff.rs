//! The records of an `.xls` file. Each read gives `None` where a record ends too soon.

use std::collections::VecDeque;

pub(super) const FORMULA: u16 = 0x06;
pub(super) const EOF: u16 = 0x0a;
pub(super) const DATE_1904: u16 = 0x22;
pub(super) const FILE_PASS: u16 = 0x2f;
const CONTINUE: u16 = 0x3c;
pub(super) const BOUND_SHEET: u16 = 0x85;
pub(super) const MUL_RK: u16 = 0xbd;
pub(super) const XF: u16 = 0xe0;
pub(super) const MERGE_CELLS: u16 = 0xe5;
pub(super) const SST: u16 = 0xfc;
pub(super) const LABEL_SST: u16 = 0xfd;
pub(super) const NUMBER: u16 = 0x203;
pub(super) const LABEL: u16 = 0x204;
pub(super) const BOOL_ERR: u16 = 0x205;
pub(super) const STRING: u16 = 0x207;
pub(super) const RK: u16 = 0x27e;
pub(super) const FORMAT: u16 = 0x41e;
pub(super) const BOF: u16 = 0x809;

/// What is still unread of a record, with the records that continue it.
pub(super) struct Record<'a> {
    pub kind: u16,
    part: &'a [u8],
    further: VecDeque<&'a [u8]>,
    further_bytes: usize,
}

pub(super) fn records(mut stream: &[u8]) -> impl Iterator<Item = Record<'_>> {
    let mut parts = std::iter::from_fn(move || {
        let (&[a, b, c, d], rest) = stream.split_first_chunk()?;
        let part;
        (part, stream) = rest.split_at_checked(u16::from_le_bytes([c, d]).into())?;
        Some((u16::from_le_bytes([a, b]), part))
    })
    .peekable();
    std::iter::from_fn(move || {
        let (kind, part) = parts.next()?;
        let further: VecDeque<&[u8]> = std::iter::from_fn(|| parts.next_if(|&(kind, _)| kind == CONTINUE))
            .map(|(_, part)| part)
            .collect();
        Some(Record { kind, part, further_bytes: further.iter().map(|part| part.len()).sum(), further })
    })
}

impl Record<'_> {
    pub fn len(&self) -> usize {
        self.part.len() + self.further_bytes
    }

    fn byte(&mut self) -> Option<u8> {
        while self.part.is_empty() {
            self.part = self.further.pop_front()?;
            self.further_bytes -= self.part.len();
        }
        self.part.split_off_first().copied()
    }

    pub fn bytes<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes = [0; N];
        bytes.iter_mut().try_for_each(|byte| self.byte().map(|read| *byte = read))?;
        Some(bytes)
    }

    pub fn u16(&mut self) -> Option<u16> {
        self.bytes().map(u16::from_le_bytes)
    }

    pub fn u32(&mut self) -> Option<u32> {
        self.bytes().map(u32::from_le_bytes)
    }

    /// A text after its length.
    pub fn string(&mut self) -> Option<String> {
        let length = self.u16()?;
        self.text(length.into())
    }

    /// Flags, this many UTF-16 units of one byte or two, and perhaps formatting.
    pub fn text(&mut self, length: usize) -> Option<String> {
        let flags = self.byte()?;
        let runs = if flags & 8 == 0 { 0 } else { self.u16()? };
        let phonetic = if flags & 4 == 0 { 0 } else { self.u32()? };
        let (mut units, mut is_wide) = (Vec::new(), flags & 1 != 0);
        while units.len() < length {
            // Where a text goes on in the next record, that says again how wide its units are.
            if self.part.is_empty() {
                is_wide = self.byte()? & 1 != 0;
            }
            units.push(if is_wide { self.u16()? } else { self.byte()?.into() });
        }
        (0..4 * u64::from(runs) + u64::from(phonetic)).try_for_each(|_| self.byte().map(drop))?;
        Some(String::from_utf16_lossy(&units))
    }
}
