use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use shared::formats::{self, Data, Dataset, Notes, Recipe, Remark};
use shared::limits::{self, MAX_BYTES};
use tempfile::NamedTempFile;

use super::failure::Failure;
use super::terminal::say;

pub(super) fn at_fault(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Usage(format!("{}: {cause}", path.display()))
}

/// A file whose header puts it beyond a limit is refused before the rest takes any memory.
pub(super) fn read_bytes(path: &Path, recipe: &Recipe) -> Result<Vec<u8>, Failure> {
    let read = || {
        let (mut file, mut bytes) = (File::open(path)?, Vec::new());
        let size = file.metadata()?.len();
        (&mut file).take(formats::START_BYTES).read_to_end(&mut bytes)?;
        formats::check_start(&bytes, recipe)
            .and_then(|()| limits::check_bytes(size))
            .map_err(io::Error::other)?;
        if bytes.try_reserve_exact((size as usize).saturating_sub(bytes.len())).is_err() {
            return Err(io::Error::other(formats::why_no_room(bytes.chain(file))));
        }
        // A pipe has no size to check beforehand.
        file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    read().map_err(|error: io::Error| at_fault(path, error))
}

/// Reads a user's file, and prints the reader's notices.
pub(super) fn read_data(path: &Path, recipe: &Recipe) -> Result<Data<'static>, Failure> {
    read_with(formats::open, path, recipe)
}

/// As [`read_data`], with a bit for every cell.
pub(super) fn read_dataset(path: &Path, recipe: &Recipe) -> Result<Dataset, Failure> {
    read_with(formats::open_packed, path, recipe)
}

pub(super) fn read_with<T>(
    read: impl Fn(&[u8], &str, &Recipe) -> (Result<T, Remark>, Notes),
    path: &Path,
    recipe: &Recipe,
) -> Result<T, Failure> {
    let (data, notes) =
        read(&read_bytes(path, recipe)?, &path.file_name().unwrap_or_default().to_string_lossy(), recipe);
    let data = data.map_err(|refusal| at_fault(path, refusal))?;
    notes.notices.iter().for_each(|notice| say(format!("note: {notice}")));
    Ok(data)
}

/// A file that appears whole or not at all. It is opened before the work, so that a bad path is
/// found before any time or money is spent.
pub(super) enum Output {
    Replacing(NamedTempFile, PathBuf),
    /// A pipe or a device, which cannot be replaced.
    Stream(File),
}

impl Output {
    pub fn open(path: &Path, inputs: &[&Path]) -> Result<Self, Failure> {
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if target.is_file()
            && inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target))
        {
            return Err(at_fault(path, "this is the input; give --out another name"));
        }
        let open = || {
            if path.exists() && !path.is_file() {
                return File::options().write(true).open(path).map(Self::Stream);
            }
            let folder =
                target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
            // Opened by us, so that it gets the usual permissions and not a temporary file's.
            let file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
            Ok(Self::Replacing(file, target.clone()))
        };
        open().map_err(|error: io::Error| at_fault(path, format!("cannot be written: {}", error.kind())))
    }

    /// `None` for a pipe or a device.
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Replacing(_, path) => Some(path),
            Self::Stream(_) => None,
        }
    }

    pub fn write(self, bytes: &[u8]) -> Result<(), Failure> {
        let written = match self {
            Self::Stream(mut file) => file.write_all(bytes),
            Self::Replacing(mut file, path) => {
                file.write_all(bytes).and_then(|()| Ok(file.persist(path).map(drop)?))
            }
        };
        written.map_err(|error| Failure::Other(format!("the output cannot be written: {error}")))
    }
}
