//! A folder of files, which travels as a tar file so that it is one upload like any other.

use super::archive::Archive;
use super::lookup::find;
use super::quotation::words;
use super::table::sources;
use super::{Reader, Remark, check_start, omics, refuse};
use crate::data::text::{counted, quoted};
use crate::data::{Data, limits};

/// The most files that a folder may have.
pub const MAX_FILES: usize = 10_000;
const BLOCK: usize = 512;
const OFFERED: usize = 8;

/// What goes before and after a file of a folder. All of them, one after another, are what [`open`](super::open) takes.
pub fn folder_entry(path: &str, size: u64) -> [Vec<u8>; 2] {
    let header = |kind: u8, size: u64| {
        let mut block = vec![0; BLOCK];
        let mut write = |at: usize, text: &[u8]| block[at..at + text.len()].copy_from_slice(text);
        write(0, b"f");
        write(124, &Vec::from_iter((0..11).rev().map(|digit| b'0' + (size >> (3 * digit)) as u8 % 8)));
        write(148, b"        ");
        write(156, &[kind]);
        write(257, b"ustar  ");
        let sum: u32 = block.iter().map(|&byte| u32::from(byte)).sum();
        (0..7).for_each(|digit| block[154 - digit] = b'0' + (sum >> (3 * digit)) as u8 % 8);
        block
    };
    let padding = |size: u64| vec![0; (size.next_multiple_of(BLOCK as u64) - size) as usize];
    // The path has an entry of its own, so it may be of any length.
    let named =
        [header(b'L', path.len() as u64), path.into(), padding(path.len() as u64), header(b'0', size)];
    [named.concat(), padding(size)]
}

impl Reader {
    /// Reads the files that belong together, or else the one that the user chooses.
    pub(super) fn folder(&mut self, mut archive: Archive) -> Result<Data<'static>, Remark> {
        if std::mem::replace(&mut self.in_archive, true) {
            refuse!("this is an archive within a zip, a tar or a folder; unpack it");
        }
        let names = archive.names();
        let files: Vec<usize> = (0..names.len()).filter(|&entry| !is_clutter(&names[entry])).collect();
        if files.len() > MAX_FILES {
            refuse!("{} files are above the limit of {MAX_FILES}", files.len());
        }
        let mut parts: Vec<usize> = files.iter().copied().filter(|&entry| is_part(&names[entry])).collect();
        if self.recipe.variable.is_none() && parts.len() > 1 && parts.len() * 2 > files.len() {
            // Part 10 follows part 9.
            parts.sort_by_key(|&entry| (folder_of(&names[entry]), names[entry].len(), &names[entry]));
            let contents =
                parts.iter().map(|&entry| archive.entry(entry, self)).collect::<Result<Vec<_>, _>>()?;
            let parts = Vec::from_iter(
                parts.iter().zip(&contents).map(|(&entry, bytes)| (names[entry].as_str(), &bytes[..])),
            );
            if let Some(table) = sources::parquet_parts(&parts, limits::MAX_BYTES - self.inflated)? {
                self.notice(format!("Read {} as one table.", counted(parts.len() as u64, "Parquet file")));
                return self.table("Parquet", table);
            }
        }
        let entry = self.choose_entry(&files, &names)?;
        let inner = check_start(&archive.start(entry)?, &self.recipe).map_err(Remark::from);
        let data = inner
            .and_then(|()| archive.entry(entry, self))
            .and_then(|inner| self.file(&inner, &names[entry].to_lowercase()))
            .map_err(|refusal| refusal.after(&format!("in {}, ", quoted(&names[entry]))))?;
        match omics::companions(entry, &names) {
            Some(lists) => self.label_cells(data, lists, &mut archive),
            None => Ok(data),
        }
    }

    fn choose_entry(&mut self, entries: &[usize], names: &[String]) -> Result<usize, Remark> {
        let files: Vec<String> = entries.iter().map(|&entry| names[entry].clone()).collect();
        match entries {
            [] => refuse!("the folder or archive is empty of tables"),
            &[only] => return Ok(only),
            _ => (self.notes.variables, self.chose_variable) = (files.clone(), true),
        }
        if let Some(wanted) = &self.recipe.variable {
            return Ok(entries[find("file", wanted, &files)?]);
        }
        let mut choices: Vec<usize> = entries.to_vec();
        choices.retain(|&entry| omics::companions(entry, names).is_some());
        let choices = match choices[..] {
            [only] => return Ok(only),
            [] => entries,
            _ => &choices,
        };
        let choices = || choices.iter().map(|&entry| names[entry].as_str());
        let refusal =
            Remark::new(format!("it holds {} files; choose one of {}", files.len(), words(choices())));
        Err(choices().take(OFFERED).fold(refusal.see("--variable"), Remark::offer_variable))
    }
}

fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

fn is_part(path: &str) -> bool {
    [".parquet", ".parq", ".pq"].iter().any(|ending| path.to_lowercase().ends_with(ending))
}

/// A folder, or a file that comes along with data.
pub(super) fn is_clutter(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path).to_lowercase();
    let starts = ". readme license licence citation thumbs.db desktop.ini _success _metadata _common_metadata _committed _started";
    name.is_empty() || path.starts_with("__MACOSX") || starts.split(' ').any(|start| name.starts_with(start))
}
