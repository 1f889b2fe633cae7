use crate::readers::dense::pack_bytes;

/// The position of each separator and line feed, and then the text's end. They come a few bytes
/// apart, so a whole block is searched at once.
pub(super) struct FieldEnds<'a> {
    text: &'a [u8],
    separator: u8,
    /// Where the next block starts, and a bit for each end in the last one that is still to come.
    next: usize,
    found: u64,
}

impl<'a> FieldEnds<'a> {
    pub fn new(text: &'a [u8], separator: u8) -> Self {
        Self { text, separator, next: 0, found: 0 }
    }
}

impl Iterator for FieldEnds<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.found == 0 {
            let rest = self.text.get(self.next..)?;
            let marks = |block: &[u8; 64]| {
                pack_bytes(&block.map(|byte| u8::from((byte == self.separator) | (byte == b'\n'))))
            };
            self.found = match rest.first_chunk() {
                Some(block) => marks(block),
                None => {
                    marks(&std::array::from_fn(|at| rest.get(at).copied().unwrap_or(b'\n')))
                        & (u64::MAX >> (63 - rest.len()))
                }
            };
            self.next += 64;
        }
        let end = self.next - 64 + self.found.trailing_zeros() as usize;
        self.found &= self.found - 1;
        Some(end)
    }
}
