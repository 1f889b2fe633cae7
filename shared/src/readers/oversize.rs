//! Naming the limit that a file is beyond, without the memory that reading it would take.

use std::io::{self, Read, Write};

use super::sparse::BEYOND_LIMIT;
use super::{arrays, coordinates};
use crate::data::limits::{self, MAX_LISTED, MAX_TEXT_BYTES};
use crate::data::recipe::Recipe;
use crate::data::text::grouped;

/// Enough for any header that [`check_start`] reads.
pub const START_BYTES: u64 = 16 << 10;

/// Refuses a file whose first bytes announce more cells or ones than [`open`](super::open) takes.
pub fn check_start(start: &[u8], recipe: &Recipe) -> Result<(), String> {
    match arrays::announced_shape(start, recipe.variable.is_none()) {
        Some(shape) => limits::check_dense(&shape),
        None => coordinates::check_header(&String::from_utf8_lossy(start)),
    }
}

/// Why there is no memory for a file. More memory is no help to one that is beyond a limit, so it is read through.
pub fn why_no_room(mut file: impl Read) -> String {
    let mut count = Count::default();
    drop(io::copy(&mut file, &mut count));
    let (bytes, lines) = (grouped(count.bytes), grouped(count.lines));
    match count {
        Count { is_binary: false, lines: many, .. } if many > MAX_LISTED => {
            format!(
                "with {lines} lines, the file does not fit in memory, and a list of so many cells {BEYOND_LIMIT}"
            )
        }
        Count { is_binary, bytes: many, .. } => format!(
            "out of memory: a file is read whole, and this one has {bytes} bytes{}",
            if !is_binary && many > MAX_TEXT_BYTES {
                ", which for a table is above the limit of 1 GB"
            } else {
                ""
            }
        ),
    }
}

#[derive(Default)]
struct Count {
    bytes: u64,
    lines: u64,
    is_binary: bool,
}

impl Write for Count {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes += bytes.len() as u64;
        self.lines += memchr::memchr_iter(b'\n', bytes).count() as u64;
        self.is_binary |= bytes.contains(&0);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
