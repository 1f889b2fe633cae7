//! Reading the files that a command is given.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use shared::Fitted;
use shared::formats::{self, Data, Dataset, Notes, Recipe, Remark};
use shared::limits::{self, MAX_BYTES};
use shared::run::Report;

use super::failure::Failure;
use super::terminal::say;

/// A larger file is read in two halves at once.
const HALVED_BYTES: u64 = 64 << 20;

pub(super) fn at_fault(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::Usage(format!("{}: {cause}", path.display()))
}

/// A file whose header puts it beyond a limit is refused before the rest takes any memory.
pub(super) fn read_bytes(path: &Path, recipe: &Recipe) -> Result<Vec<u8>, Failure> {
    let read = || {
        if path.is_dir() {
            let (mut bytes, mut files) = (Vec::new(), 0);
            pack_folder(path, "", &mut bytes, &mut files)?;
            return if files == 0 { Err(io::Error::other("the folder is empty")) } else { Ok(bytes) };
        }
        let (mut file, mut bytes) = (File::open(path)?, Vec::new());
        let size = file.metadata()?.len();
        (&mut file).take(formats::START_BYTES).read_to_end(&mut bytes)?;
        formats::check_start(&bytes, recipe)
            .and_then(|()| limits::check_bytes(size))
            .map_err(io::Error::other)?;
        if bytes.try_reserve_exact((size as usize).saturating_sub(bytes.len())).is_err() {
            return Err(io::Error::other(formats::why_no_room(bytes.chain(file))));
        }
        if size > HALVED_BYTES {
            // The room was only asked for to learn that there is some.
            drop(bytes);
            return read_halves(file, path, size as usize);
        }
        // A pipe has no size to check beforehand.
        file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    read().map_err(|error: io::Error| at_fault(path, error))
}

/// Most of the time goes to the kernel's clearing and filling of pages, which two threads do side by side.
fn read_halves(file: File, path: &Path, size: usize) -> io::Result<Vec<u8>> {
    let read = |mut file: File, start: usize, part: &mut [u8]| {
        file.seek(SeekFrom::Start(start as u64)).and_then(|_| file.read_exact(part))
    };
    let mut bytes = vec![0; size];
    let (first, second) = bytes.split_at_mut(size / 2);
    std::thread::scope(|scope| {
        let helper =
            std::thread::Builder::new().spawn_scoped(scope, || read(File::open(path)?, size / 2, second))?;
        read(file, 0, first).and(helper.join().expect("reading does not panic"))
    })?;
    Ok(bytes)
}

/// Adds a folder's files in the order of their names. Hidden ones are passed over, and so are links to folders,
/// which may lead in a circle.
fn pack_folder(folder: &Path, prefix: &str, bytes: &mut Vec<u8>, files: &mut usize) -> io::Result<()> {
    let mut entries = folder.read_dir()?.collect::<io::Result<Vec<_>>>()?;
    entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    entries.sort_by_key(|entry| entry.file_name());
    for entry in entries {
        let (name, path) = (format!("{prefix}{}", entry.file_name().to_string_lossy()), entry.path());
        if entry.file_type()?.is_dir() {
            pack_folder(&path, &format!("{name}/"), bytes, files)?;
        } else if path.is_file() {
            let size = path.metadata()?.len();
            *files += 1;
            if *files > formats::MAX_FILES {
                return Err(io::Error::other(format!(
                    "the folder is above the limit of {} files",
                    formats::MAX_FILES
                )));
            }
            limits::check_bytes(bytes.len() as u64 + size).map_err(io::Error::other)?;
            let [before, after] = formats::folder_entry(&name, size);
            bytes.try_reserve(before.len() + size as usize + after.len())?;
            bytes.extend(before);
            if File::open(&path)?.take(size).read_to_end(bytes)? as u64 != size {
                return Err(io::Error::other(format!("{name} changed while it was read")));
            }
            bytes.extend(after);
        }
    }
    Ok(())
}

/// Reads a user's file, and prints the reader's notices.
pub(super) fn read_data(path: &Path, recipe: &Recipe) -> Result<Data<'static>, Failure> {
    read_with(formats::open, path, recipe)
}

/// Without reading options, a file is read as an earlier result's own was.
pub(super) fn read_later(
    file: &Path,
    recipe: &Recipe,
    earlier: Option<&Report>,
) -> Result<Data<'static>, Failure> {
    let Some(report) = earlier else { return read_data(file, recipe) };
    let given = Some(recipe).filter(|given| **given != Recipe::default());
    let open = |bytes: &[u8], name: &str, _: &Recipe| match report.open_later(bytes, name, given) {
        Ok((data, notes)) => (Ok(data), notes),
        Err(refusal) => (Err(refusal), Notes::default()),
    };
    read_with(open, file, recipe)
}

pub(super) fn read_result(path: &Path) -> Result<Fitted, Failure> {
    Fitted::from_json(read_bytes(path, &Recipe::default())?).map_err(|fault| at_fault(path, fault))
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
