//! Where `--out` leads, and writing there without harming what is there.

use std::fs::{self, File, Metadata};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::failure::Failure;
use super::files::at_fault;

pub(super) const STANDARD_OUTPUT: &str = "-";
/// As many as Linux follows.
const MAX_LINKS: usize = 40;
/// One block of a disk, which even the smallest output takes.
const LEAST_BYTES: u64 = 4096;

/// It is opened before the work, so that a bad path or a full disk is found before any time or money is spent.
pub(super) struct Output {
    /// As the user gave it.
    name: PathBuf,
    target: Target,
}

enum Target {
    /// It appears whole or not at all. Any links to it have been followed.
    File(PathBuf),
    /// A pipe, a device, or something that is already open. It is written in place.
    Stream(File),
}

impl Output {
    pub fn open(name: &Path, inputs: &[&Path]) -> Result<Self, Failure> {
        let target = Target::of(name).map_err(|error| unwritable(name, &error))?;
        let output = Self { name: name.to_owned(), target };
        if inputs.iter().any(|input| output.is(input)) {
            return Err(at_fault(name, "this is the input; give --out another name"));
        }
        output.check_room(0).map(|()| output)
    }

    /// `None` for a stream.
    pub fn path(&self) -> Option<&Path> {
        match &self.target {
            Target::File(path) => Some(path),
            Target::Stream(_) => None,
        }
    }

    /// Whether writing would change this file, under any of its names.
    pub fn is(&self, file: &Path) -> bool {
        let own = match &self.target {
            Target::File(path) => path.metadata(),
            Target::Stream(stream) => stream.metadata(),
        };
        own.is_ok_and(|own| own.is_file() && file.metadata().is_ok_and(|other| is_same_file(&own, &other)))
            || self.path().is_some_and(|path| resolved(file).is_ok_and(|file| file == path))
    }

    /// Finds out whether so many bytes can be written, and leaves nothing behind.
    pub fn check_room(&self, bytes: u64) -> Result<(), Failure> {
        let bytes = bytes.max(LEAST_BYTES);
        match &self.target {
            Target::File(path) => staged(path, io::repeat(b' ').take(bytes)).map(drop),
            Target::Stream(stream) => check_stream(stream, bytes),
        }
        .map_err(|error| unwritable(&self.name, &error))
    }

    pub fn write(self, bytes: &[u8]) -> Result<(), Failure> {
        self.copy_from(bytes).map_err(|error| Failure::other(unwritable(&self.name, &error)))
    }

    /// For what took a search to find. If it cannot be written here, it is saved elsewhere, and the failure says where.
    pub fn write_or_rescue(self, bytes: &[u8]) -> Result<(), Failure> {
        let ending = self.name.extension().map(|ending| format!(".{}", ending.display())).unwrap_or_default();
        let Err(failure) = self.write(bytes) else { return Ok(()) };
        let save = |folder: PathBuf| {
            let mut file =
                tempfile::Builder::new().prefix("boolweave-").suffix(&ending).tempfile_in(folder).ok()?;
            file.write_all(bytes).and_then(|()| file.as_file().sync_all()).ok()?;
            file.keep().ok().map(|(_, path)| path)
        };
        let folders = [
            Some(std::env::temp_dir()),
            std::env::current_dir().ok(),
            std::env::home_dir(),
            Some("/dev/shm".into()),
        ];
        Err(Failure::Other(match folders.into_iter().flatten().find_map(save) {
            Some(path) => format!("{failure}. It was saved as {}", path.display()),
            None => format!("{failure}, and there was no room for it anywhere else"),
        }))
    }

    /// Takes over a finished file from the folder of [`path`](Self::path). A new one keeps its own permissions.
    pub fn take(self, file: &Path) -> Result<(), Failure> {
        let moved = File::open(file).and_then(|source| match &self.target {
            Target::File(path) => inherit(path, &source).and_then(|()| fs::rename(file, path)),
            Target::Stream(_) => self.copy_from(source),
        });
        moved.map_err(|error| Failure::other(unwritable(&self.name, &error)))
    }

    fn copy_from(&self, mut source: impl Read) -> io::Result<()> {
        match &self.target {
            Target::File(path) => Ok(staged(path, source)?.persist(path).map(drop)?),
            Target::Stream(stream) => io::copy(&mut source, &mut &*stream).map(drop),
        }
    }
}

impl Target {
    fn of(name: &Path) -> io::Result<Self> {
        if name == Path::new(STANDARD_OUTPUT) {
            return duplicate(io::stdout()).map(Self::Stream);
        }
        let path = resolved(name)?;
        // Opening one of these anew would lose its position, and replacing it would cut off whoever holds it.
        if let Some(folder) = descriptors(&path) {
            let is_own = Path::new("/dev/fd").canonicalize().is_ok_and(|own| own == folder);
            return match path.file_name().and_then(|number| number.to_str()).filter(|_| is_own) {
                Some("1") => duplicate(io::stdout()),
                Some("2") => duplicate(io::stderr()),
                // Linux would open for writing what was only open for reading.
                _ if path.symlink_metadata()?.permissions().readonly() => Err(read_only()),
                _ => File::options().append(true).open(&path),
            }
            .map(Self::Stream);
        }
        match path.metadata() {
            Ok(found) if !found.is_file() => File::options().write(true).open(&path).map(Self::Stream),
            // Root may write to anything, and anyone may replace a file in a folder of their own.
            Ok(found) if found.permissions().readonly() => Err(read_only()),
            Ok(_) => File::options().write(true).open(&path).map(|_| Self::File(path)),
            Err(_) => Ok(Self::File(path)),
        }
    }
}

/// Follows links to where a file is or would be, but not past one that stands for an open descriptor.
fn resolved(name: &Path) -> io::Result<PathBuf> {
    let mut path = std::path::absolute(name)?;
    for _ in 0..MAX_LINKS {
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let (Some(folder), Some(file), false) = (path.parent(), path.file_name(), names_folder) else {
            return Err(io::ErrorKind::IsADirectory.into());
        };
        let folder = folder.canonicalize()?;
        path = folder.join(file);
        match path.read_link() {
            Ok(next) if descriptors(&path).is_none() => path = folder.join(next),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("its links go round in a circle"))
}

/// The folder of a path, if that is one of a process's open descriptors.
fn descriptors(path: &Path) -> Option<&Path> {
    path.parent().filter(|folder| {
        folder.ends_with("fd") && (folder.starts_with("/proc") || *folder == Path::new("/dev/fd"))
    })
}

/// A temporary file beside `path`, which is on the disk and can take its place.
fn staged(path: &Path, mut source: impl Read) -> io::Result<NamedTempFile> {
    // Opened by us, so that a new file gets the usual permissions and not a temporary one's.
    let mut file =
        tempfile::Builder::new().make_in(path.parent().unwrap_or(path), |path| File::create_new(path))?;
    inherit(path, file.as_file())?;
    io::copy(&mut source, file.as_file_mut())?;
    // Some file systems say only now that they are full.
    file.as_file().sync_all().map(|()| file)
}

/// Gives a new file the owner and the permissions of the one that it will replace, if there is one.
fn inherit(old: &Path, new: &File) -> io::Result<()> {
    let Ok(old) = old.metadata() else { return Ok(()) };
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, but others may still keep its group.
        drop(fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid()))));
    }
    // A file system without permissions refuses any change.
    if new.metadata()?.permissions() == old.permissions() {
        Ok(())
    } else {
        new.set_permissions(old.permissions())
    }
}

fn read_only() -> io::Error {
    io::Error::other("it is read-only")
}

/// A full disk is no fault of the options.
fn unwritable(name: &Path, error: &io::Error) -> Failure {
    use io::ErrorKind::{FileTooLarge, Other, QuotaExceeded, StorageFull};
    let cause = match error.kind() {
        StorageFull => "the disk is full".into(),
        Other => error.to_string(),
        kind => kind.to_string(),
    };
    let failure = at_fault(name, format!("cannot be written: {cause}"));
    if matches!(error.kind(), StorageFull | QuotaExceeded | FileTooLarge) {
        Failure::other(failure)
    } else {
        failure
    }
}

#[cfg(unix)]
use unix::{check_stream, duplicate, is_same_file};
#[cfg(windows)]
use windows::{check_stream, duplicate, is_same_file};

#[cfg(unix)]
mod unix {
    use std::os::fd::AsFd;
    use std::os::unix::fs::{FileTypeExt, MetadataExt};

    use super::*;

    pub fn duplicate(stream: impl AsFd) -> io::Result<File> {
        stream.as_fd().try_clone_to_owned().map(File::from)
    }

    pub fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
        (one.dev(), one.ino()) == (other.dev(), other.ino())
    }

    pub fn check_stream(mut stream: &File, bytes: u64) -> io::Result<()> {
        let (kind, disk) = (stream.metadata()?.file_type(), rustix::fs::fstatvfs(stream).ok());
        // The blocks that only root may use count too, so that nothing that would fit is refused.
        let free =
            disk.filter(|disk| disk.f_blocks > 0).map(|disk| disk.f_bfree.saturating_mul(disk.f_frsize));
        match free {
            Some(free) if kind.is_file() && free < bytes => Err(io::ErrorKind::StorageFull.into()),
            _ if kind.is_char_device() => stream.write(&[]).map(drop),
            _ => Ok(()),
        }
    }
}

#[cfg(windows)]
mod windows {
    use super::*;

    pub fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
        stream.as_handle().try_clone_to_owned().map(File::from)
    }

    pub fn is_same_file(_: &Metadata, _: &Metadata) -> bool {
        false
    }

    pub fn check_stream(_: &File, _: u64) -> io::Result<()> {
        Ok(())
    }
}
