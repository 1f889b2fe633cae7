//! Numbers in the byte order of their file.

use crate::readers::Remark;

/// A case is made of slots of eight bytes.
pub(super) type Slot = [u8; 8];

pub(super) fn damaged(fault: &str) -> Remark {
    Remark::new(format!("the SPSS file is damaged or truncated ({fault}); copy or save it again"))
}

#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub rest: &'a [u8],
    pub big_endian: bool,
}

impl<'a> Input<'a> {
    pub fn take(&mut self, bytes: usize) -> Result<&'a [u8], Remark> {
        self.rest.split_off(..bytes).ok_or_else(|| damaged("it ends early"))
    }

    pub fn integer(&mut self) -> Result<i32, Remark> {
        let bytes = self.take(4)?.try_into().expect("four were taken");
        Ok(if self.big_endian { i32::from_be_bytes(bytes) } else { i32::from_le_bytes(bytes) })
    }

    pub fn count(&mut self) -> Result<usize, Remark> {
        usize::try_from(self.integer()?).map_err(|_| damaged("a count is negative"))
    }

    pub fn slot(&mut self) -> Result<Slot, Remark> {
        Ok(self.take(8)?.try_into().expect("eight were taken"))
    }

    pub fn word(self, slot: Slot) -> u64 {
        if self.big_endian { u64::from_be_bytes(slot) } else { u64::from_le_bytes(slot) }
    }

    pub fn number(self, slot: Slot) -> f64 {
        f64::from_bits(self.word(slot))
    }
}
