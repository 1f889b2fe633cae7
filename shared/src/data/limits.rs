//! The largest inputs that Boolweave takes.

use super::text;

/// Counts of cells must fit the `i32` weights of a column problem.
pub const MAX_CELLS: u64 = 2_000_000_000;
/// For a file, and again for all that is decompressed from it. Just under what WASM can allocate.
pub const MAX_BYTES: u64 = 2_100_000_000;
/// A table in memory takes several times its text. Coordinates may go up to [`MAX_BYTES`].
pub const MAX_TEXT_BYTES: u64 = 1_000_000_000;
pub const MAX_ORDER: usize = 32;
/// Each index of a mode costs a few hundred bytes during a search.
pub const MAX_MODE_SIZE: usize = 1 << 24;

/// For a tensor that is kept as a list of its ones.
pub const MAX_SPARSE_CELLS: u64 = 1 << 63;
/// The ones and the missing cells in such a list.
pub const MAX_LISTED: u64 = 100_000_000;
/// The rank of a column problem, and so of a tree's bond: a pattern has a bit per component, in one word.
pub const MAX_RANK: usize = 64;
/// The rank of a matrix product or a CP network.
pub const MAX_BLOCKS: usize = 4096;
/// Nobody reads more patterns than this, and on real data each further one still saves a few bits.
pub(crate) const MAX_AUTOMATIC_RANK: usize = 256;

/// How many of a browser's workers may each hold so many bytes. Together they stay within a gigabyte, unless one alone does not.
pub fn workers(bytes: u64) -> usize {
    const IDLE: u64 = 24 << 20;
    ((1 << 30) / bytes.saturating_add(IDLE)).max(1) as usize
}

/// The cells of a shape, or `u64::MAX` if that is fewer.
pub fn cells(shape: &[usize]) -> u64 {
    shape.iter().fold(1, |cells, &size| cells.saturating_mul(size as u64))
}

/// Checks a tensor's shape before anything of that size is allocated.
pub fn check_shape(shape: &[usize]) -> Result<(), String> {
    check_size(shape).and_then(|()| check_sparse_shape(shape))
}

/// As [`check_shape`], for a list of ones.
pub(crate) fn check_sparse_shape(shape: &[usize]) -> Result<(), String> {
    if shape.len() < 2 {
        let found = if shape.is_empty() { "is a single number" } else { "has only 1 dimension" };
        return Err(format!(
            "the array {found}, and a tensor needs at least 2 dimensions; a vector can be reshaped"
        ));
    }
    check_sparse_size(shape)?;
    match shape.iter().find(|&&size| size > MAX_MODE_SIZE) {
        Some(size) => Err(format!("a mode of size {size} is above the limit of {MAX_MODE_SIZE}")),
        None => Ok(()),
    }
}

/// As [`check_shape`], for an array that may still be reshaped.
pub fn check_size(shape: &[usize]) -> Result<(), String> {
    check_cells(shape, MAX_CELLS, "2 billion")
}

/// As [`check_size`], but only for too many cells.
pub(crate) fn check_dense(shape: &[usize]) -> Result<(), String> {
    if cells(shape) > MAX_CELLS { check_size(shape) } else { Ok(()) }
}

/// As [`check_size`], for a list of ones.
pub(crate) fn check_sparse_size(shape: &[usize]) -> Result<(), String> {
    check_cells(shape, MAX_SPARSE_CELLS, "2^63")
}

fn check_cells(shape: &[usize], limit: u64, in_words: &str) -> Result<(), String> {
    if shape.len() > MAX_ORDER {
        return Err(format!("{} modes are above the limit of {MAX_ORDER}", shape.len()));
    }
    match cells(shape) {
        0 => Err(format!("the array is empty: its shape is {}", text::shape(shape))),
        cells if cells > limit => {
            Err(format!("a shape of {} is above the limit of {in_words} cells", text::shape(shape)))
        }
        _ => Ok(()),
    }
}

pub fn check_bytes(bytes: u64) -> Result<(), String> {
    if bytes > MAX_BYTES {
        Err(format!("the file's {bytes} bytes are above the limit of 2.1 GB"))
    } else {
        Ok(())
    }
}
