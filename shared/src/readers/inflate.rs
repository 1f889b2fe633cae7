//! Decompression under the limit on bytes.

use std::io::{self, Read};

use super::oversize::{START_BYTES, check_start, why_no_room};
use super::{Reader, Remark, refuse};
use crate::data::limits::MAX_BYTES;

/// Deflate cannot shrink anything further than this.
pub(super) const MAX_RATIO: u64 = 1040;
/// Output that could exceed this is measured before any of it is kept.
pub(super) const UNMEASURED_BYTES: u64 = 64 << 20;

pub(super) const TOO_LARGE: &str = "the file decompresses to more than the limit of 2.1 GB";
const NO_MEMORY: &str = "decompressing the file ran out of memory";

impl Reader {
    /// Reads a stream to its end. `open` is called twice for a large one.
    pub(super) fn inflate<R: Read>(
        &mut self,
        compressed: usize,
        mut open: impl FnMut() -> R,
    ) -> Result<Vec<u8>, Remark> {
        let mut bytes = Vec::new();
        if compressed as u64 * MAX_RATIO > UNMEASURED_BYTES {
            check_start(&start_of(open()), &self.recipe)?;
            let size = self.copy(open(), &mut io::sink())?;
            self.inflated -= size;
            bytes.try_reserve_exact(size as usize).map_err(|_| why_no_room(open()))?;
        }
        self.copy(open(), &mut bytes)?;
        Ok(bytes)
    }

    pub(super) fn copy(&mut self, stream: impl Read, target: &mut impl io::Write) -> Result<u64, Remark> {
        let size =
            io::copy(&mut stream.take(MAX_BYTES + 1 - self.inflated), target).map_err(|error| match error
                .kind()
            {
                io::ErrorKind::OutOfMemory => Remark::new(NO_MEMORY),
                _ => damaged(error),
            })?;
        self.inflated += size;
        self.check_inflated(0).map(|()| size)
    }

    pub(super) fn check_inflated(&self, more: u64) -> Result<(), Remark> {
        if self.inflated.saturating_add(more) > MAX_BYTES {
            refuse!("{TOO_LARGE}");
        }
        Ok(())
    }
}

/// Damage is left for the whole reading to find.
pub(super) fn start_of(stream: impl Read) -> Vec<u8> {
    let mut start = Vec::new();
    drop(stream.take(START_BYTES).read_to_end(&mut start));
    start
}

pub(super) fn damaged(error: impl std::fmt::Display) -> Remark {
    Remark::new(format!("the compressed data is damaged or truncated ({error}); copy or save the file again"))
}
