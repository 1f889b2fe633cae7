//! Decompression under the limit on bytes.

use std::io::{self, Cursor, Read};

use super::oversize::{START_BYTES, check_start, why_no_room};
use super::{Reader, Remark, refuse};
use crate::data::limits::MAX_BYTES;

/// Deflate cannot shrink anything further than this.
const MAX_RATIO: u64 = 1040;
/// Output that could exceed this is measured before any of it is kept.
const UNMEASURED_BYTES: u64 = 64 << 20;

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

    fn copy(&mut self, stream: impl Read, target: &mut impl io::Write) -> Result<u64, Remark> {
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

    fn check_inflated(&self, more: u64) -> Result<(), Remark> {
        if self.inflated.saturating_add(more) > MAX_BYTES {
            refuse!("{TOO_LARGE}");
        }
        Ok(())
    }
}

/// Damage is left for the whole reading to find.
fn start_of(stream: impl Read) -> Vec<u8> {
    let mut start = Vec::new();
    drop(stream.take(START_BYTES).read_to_end(&mut start));
    start
}

fn damaged(error: impl std::fmt::Display) -> Remark {
    Remark::new(format!("the compressed data is damaged or truncated ({error}); copy or save the file again"))
}

/// A zip file.
pub(super) struct Archive<'a>(zip::ZipArchive<Cursor<&'a [u8]>>);

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Remark> {
        zip::ZipArchive::new(Cursor::new(bytes)).map(Self).map_err(damaged)
    }

    pub fn names(&self) -> Vec<String> {
        self.0.file_names().map(|name| name.map(Into::into).unwrap_or_default()).collect()
    }

    pub fn start(&mut self, index: usize) -> Result<Vec<u8>, Remark> {
        self.0.by_index(index).map(start_of).map_err(damaged)
    }

    pub fn entry(&mut self, index: usize, reader: &mut Reader) -> Result<Vec<u8>, Remark> {
        let entry = self.0.by_index(index).map_err(damaged)?;
        let stated = entry.size();
        reader.check_inflated(stated)?;
        let mut bytes = Vec::with_capacity(
            stated.min(entry.compressed_size().saturating_mul(MAX_RATIO)).min(UNMEASURED_BYTES) as usize,
        );
        // A stated size is believed once a good part has come. Doubling the room could take twice as much.
        let mut entry = entry.take(stated + 1);
        if reader.copy(entry.by_ref().take(UNMEASURED_BYTES), &mut bytes)? == UNMEASURED_BYTES {
            if bytes.try_reserve_exact(stated.saturating_sub(UNMEASURED_BYTES) as usize).is_err() {
                return Err(why_no_room(bytes.chain(entry)).into());
            }
            reader.copy(entry, &mut bytes)?;
        }
        if bytes.len() as u64 != stated {
            return Err(damaged("an entry is not of its stated size"));
        }
        Ok(bytes)
    }

    /// Measures every entry, for a library that will decompress them itself.
    pub fn check_size(&mut self, reader: &mut Reader) -> Result<(), Remark> {
        (0..self.0.len()).try_for_each(|index| {
            let entry = self.0.by_index(index).map_err(damaged)?;
            reader.check_inflated(entry.size())?;
            reader.copy(entry, &mut io::sink()).map(drop)
        })
    }
}
