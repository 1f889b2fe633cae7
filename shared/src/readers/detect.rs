//! Unpacking a file, telling its format, and handing it to that format's reader.

use super::inflate::Archive;
use super::lookup::find;
use super::table::sources::{self, workbook};
use super::{Reader, Remark, arrays, check_start, coordinates, pbm, refuse};
use crate::data::recipe::Structure;
use crate::data::text::quoted;
use crate::data::{Data, limits};

type Read = Result<Data<'static>, Remark>;

impl Reader {
    pub(super) fn file(&mut self, bytes: &[u8], name: &str) -> Read {
        if bytes.starts_with(b"\x1f\x8b") {
            let inner = self.inflate(bytes.len(), || flate2::read::MultiGzDecoder::new(bytes))?;
            return self.plain_file(&inner, name.trim_end_matches(".gz"));
        }
        self.plain_file(bytes, name)
    }

    fn plain_file(&mut self, bytes: &[u8], name: &str) -> Read {
        let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
        match bytes {
            [] => refuse!("the file is empty"),
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => self.npy(bytes),
            [b'P', b'K', 3 | 5, 4 | 6, ..] => self.zip(bytes),
            [0x89, b'H', b'D', b'F', ..] => {
                refuse!("HDF5 files are not read; save the array as .npy, or from MATLAB with -v7")
            }
            [0xd0, 0xcf, 0x11, 0xe0, ..] => self.workbook("Excel", workbook::xls(bytes)?),
            _ if sources::is_parquet(bytes) => {
                let table = sources::parquet(bytes, limits::MAX_BYTES - self.inflated)?;
                self.table("Parquet", table)
            }
            _ if pbm::is_pbm(bytes, extension) => self.pbm(bytes),
            _ if arrays::is_mat(bytes) || extension == "mat" && bytes.contains(&0) => self.mat(bytes),
            _ => self.text(bytes, extension),
        }
    }

    fn zip(&mut self, bytes: &[u8]) -> Read {
        let mut archive = Archive::open(bytes)?;
        let names = archive.names();
        if names.iter().any(|name| name.starts_with("xl/")) {
            archive.check_size(self)?;
            let settings = names.iter().position(|name| name == "xl/workbook.xml");
            let settings = settings.map(|entry| archive.entry(entry, self)).transpose()?.unwrap_or_default();
            let is_stale = memchr::memmem::find(&settings, b"fullCalcOnLoad=\"1\"").is_some();
            return self.workbook("Excel", workbook::xlsx(bytes, is_stale)?);
        }
        if let Some(content) = names.iter().position(|name| name == "content.xml") {
            let content = archive.entry(content, self)?;
            return self.workbook("OpenDocument", workbook::ods(&content)?);
        }
        if names.iter().any(|name| name.ends_with(".npy") && !is_clutter(name)) {
            return self.npz(archive);
        }
        if std::mem::replace(&mut self.in_archive, true) {
            refuse!("this is a zip file within a zip file; unpack it");
        }
        let entry = self.choose_entry(&names)?;
        let inner = check_start(&archive.start(entry)?, &self.recipe).map_err(Remark::from);
        inner
            .and_then(|()| archive.entry(entry, self))
            .and_then(|inner| self.file(&inner, &names[entry].to_lowercase()))
            .map_err(|refusal| refusal.after(&format!("in {}, ", quoted(&names[entry]))))
    }

    fn choose_entry(&mut self, names: &[String]) -> Result<usize, Remark> {
        let (entries, files): (Vec<usize>, Vec<String>) =
            names.iter().cloned().enumerate().filter(|(_, name)| !is_clutter(name)).unzip();
        match (&entries[..], &self.recipe.variable) {
            ([], _) => refuse!("the zip file is empty of tables"),
            (&[only], _) => Ok(only),
            (_, wanted) => {
                self.notes.variables.clone_from(&files);
                self.chose_variable = true;
                let several = || {
                    let refusal =
                        Remark::new(format!("the zip file holds {} files; choose one", files.len()));
                    files.iter().take(8).fold(refusal, |refusal, file| refusal.offer_variable(file))
                };
                Ok(entries[find("file", wanted.as_ref().ok_or_else(several)?, &files)?])
            }
        }
    }

    fn text(&mut self, bytes: &[u8], extension: &str) -> Read {
        let text = self.decode(bytes)?;
        let Some(first_word) = text.split_whitespace().next() else { refuse!("the file is empty") };
        let layout = self.recipe.layout;
        let is_open = layout == Structure::Auto;
        if first_word.trim_start_matches('%').eq_ignore_ascii_case("matrixmarket") {
            return self.matrix_market(&text);
        }
        if is_open && coordinates::has_toolbox_header(&text) {
            return self.tensor_toolbox(&text);
        }
        if layout == Structure::Coordinates || is_open && extension == "tns" {
            return self.frostt(&text);
        }
        let names_columns =
            !(self.recipe.columns.is_empty() && self.recipe.roles.is_empty() && self.recipe.bins.is_empty());
        if is_open && !names_columns && coordinates::has_size_line(&text, extension == "mtx") {
            return self.bare_matrix_market(&text);
        }
        let (format, table) = sources::text(&text, extension)?;
        drop(text);
        self.table(format, table)
    }
}

/// A folder, or a file that comes along with data in a zip.
fn is_clutter(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
    let starts = [".", "readme", "license", "licence", "citation", "thumbs.db", "desktop.ini"];
    name.is_empty() || path.starts_with("__MACOSX") || starts.iter().any(|start| name.starts_with(start))
}
