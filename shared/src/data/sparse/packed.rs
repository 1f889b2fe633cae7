//! Lists of cells as text: base64 of the gaps between their positions, each in LEB128.

use base64::prelude::*;
use serde::{Deserialize, Serialize};

use super::{SparseCells, Tensor};

const MORE: u8 = 0x80;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PackedLists {
    ones: String,
    missing: String,
}

impl PackedLists {
    pub fn new(tensor: &Tensor) -> Self {
        Self { ones: pack(tensor.ones()), missing: pack(tensor.missing()) }
    }

    /// `None` if they are damaged, or do not fit the shape.
    pub fn unpack(&self, shape: &[usize]) -> Option<SparseCells> {
        SparseCells::new(shape, unpack(&self.ones)?, unpack(&self.missing)?)
    }
}

fn pack(positions: impl Iterator<Item = u64>) -> String {
    let (mut bytes, mut last) = (Vec::new(), 0);
    for at in positions {
        let mut gap = at - std::mem::replace(&mut last, at);
        while gap >= MORE.into() {
            bytes.push(gap as u8 | MORE);
            gap >>= 7;
        }
        bytes.push(gap as u8);
    }
    BASE64_STANDARD.encode(bytes)
}

fn unpack(text: &str) -> Option<Vec<u64>> {
    let (bytes, mut at) = (BASE64_STANDARD.decode(text).ok()?, 0u64);
    let next = |digits: &[u8]| {
        let is_whole = digits.len() <= 9 && digits[digits.len() - 1] < MORE;
        let gap = digits.iter().rev().fold(0, |gap, digit| gap << 7 | u64::from(digit & !MORE));
        at = at.checked_add(gap).filter(|_| is_whole)?;
        Some(at)
    };
    bytes.split_inclusive(|&byte| byte < MORE).map(next).collect()
}
