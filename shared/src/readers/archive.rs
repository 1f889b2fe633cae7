//! Files within a zip or a tar file.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use super::inflate::{MAX_RATIO, UNMEASURED_BYTES, damaged, start_of};
use super::oversize::why_no_room;
use super::{Reader, Remark, cause, refuse};

pub(super) enum Archive<'a> {
    Zip(zip::ZipArchive<Cursor<&'a [u8]>>),
    Tar(Vec<(String, &'a [u8])>),
}

pub(super) fn is_tar(bytes: &[u8]) -> bool {
    matches!(bytes.get(257..263), Some(b"ustar\0" | b"ustar ")) && bytes[..257].contains(&0)
}

impl<'a> Archive<'a> {
    pub fn zip(bytes: &'a [u8]) -> Result<Self, Remark> {
        zip::ZipArchive::new(Cursor::new(bytes)).map(Self::Zip).map_err(damaged)
    }

    pub fn tar(bytes: &'a [u8]) -> Result<Self, Remark> {
        let damaged =
            |error| format!("the tar file is damaged or truncated ({}); copy it again", cause(error));
        let mut files = Vec::new();
        for entry in tar::Archive::new(bytes).entries().map_err(damaged)? {
            let entry = entry.map_err(damaged)?;
            let content =
                usize::try_from(entry.raw_file_position()).ok().zip(usize::try_from(entry.size()).ok());
            let Some(content) = content.and_then(|(start, size)| bytes.get(start..)?.get(..size)) else {
                refuse!("the tar file is truncated; copy it again");
            };
            let name = String::from_utf8_lossy(&entry.path_bytes()).trim_start_matches("./").to_owned();
            files.extend(entry.header().entry_type().is_file().then_some((name, content)));
        }
        Ok(Self::Tar(files))
    }

    /// With a slash between folders, whatever system wrote them.
    pub fn names(&self) -> Vec<String> {
        match self {
            Self::Zip(zip) => {
                zip.file_names().map(|name| name.unwrap_or_default().replace('\\', "/")).collect()
            }
            Self::Tar(files) => files.iter().map(|(name, _)| name.clone()).collect(),
        }
    }

    pub fn start(&mut self, index: usize) -> Result<Vec<u8>, Remark> {
        match self {
            Self::Zip(zip) => zip.by_index(index).map(start_of).map_err(damaged),
            Self::Tar(files) => Ok(start_of(files[index].1)),
        }
    }

    pub fn entry(&mut self, index: usize, reader: &mut Reader) -> Result<Cow<'a, [u8]>, Remark> {
        let entry = match self {
            Self::Zip(zip) => zip.by_index(index).map_err(damaged)?,
            Self::Tar(files) => return Ok(files[index].1.into()),
        };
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
        Ok(bytes.into())
    }

    /// Measures every entry, for a library that will decompress them itself.
    pub fn check_size(&mut self, reader: &mut Reader) -> Result<(), Remark> {
        let Self::Zip(zip) = self else { return Ok(()) };
        (0..zip.len()).try_for_each(|index| {
            let entry = zip.by_index(index).map_err(damaged)?;
            reader.check_inflated(entry.size())?;
            reader.copy(entry, &mut io::sink()).map(drop)
        })
    }
}
