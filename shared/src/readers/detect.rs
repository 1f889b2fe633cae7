//! Unpacking a file, telling its format, and handing it to that format's reader.

use std::borrow::Cow;

use super::archive::{Archive, is_tar};
use super::folder::is_clutter;
use super::table::sources::{self, packages, workbook};
use super::{Reader, Remark, arrays, coordinates, omics, pbm, refuse};
use crate::data::recipe::Structure;
use crate::data::{Data, limits};

type Read = Result<Data<'static>, Remark>;

impl Reader {
    pub(super) fn file(&mut self, bytes: &[u8], name: &str) -> Read {
        let inner = self.unzipped(bytes)?;
        self.plain_file(&inner, name.trim_end_matches(".gz"))
    }

    /// What is in a gzip file, and any other file as it is.
    pub(super) fn unzipped<'b>(&mut self, bytes: &'b [u8]) -> Result<Cow<'b, [u8]>, Remark> {
        match bytes {
            [0x1f, 0x8b, ..] => {
                self.inflate(bytes.len(), || flate2::read::MultiGzDecoder::new(bytes)).map(Cow::Owned)
            }
            _ => Ok(bytes.into()),
        }
    }

    fn plain_file(&mut self, bytes: &[u8], name: &str) -> Read {
        let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
        match bytes {
            [] => refuse!("the file is empty"),
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => self.npy(bytes),
            [b'P', b'K', 3 | 5, 4 | 6, ..] => self.zip(bytes),
            _ if is_tar(bytes) => self.folder(Archive::tar(bytes)?),
            _ if packages::is_spss(bytes) => {
                let inflate =
                    &mut |block: &[u8]| self.inflate(block.len(), || flate2::read::ZlibDecoder::new(block));
                let table = packages::spss(bytes, inflate)?;
                self.table("SPSS", table)
            }
            _ if packages::is_stata(bytes) => self.table("Stata", packages::stata(bytes)?),
            [0x89, b'H', b'D', b'F', ..] if extension == "biom" => {
                refuse!("this is BIOM 2, which is HDF5; run \"biom convert --to-json\" on it")
            }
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
        let mut archive = Archive::zip(bytes)?;
        let names = archive.names();
        let position = |wanted: &str| names.iter().position(|name| name.to_lowercase().ends_with(wanted));
        if position("xl/workbook.bin").is_some() {
            refuse!("this is a binary workbook (.xlsb); save it as .xlsx or CSV");
        }
        let settings = position("workbook.xml").filter(|_| position("_rels/.rels").is_some());
        if settings.is_some() || names.iter().any(|name| name.starts_with("xl/")) {
            archive.check_size(self)?;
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
        self.folder(archive)
    }

    fn text(&mut self, bytes: &[u8], extension: &str) -> Read {
        let text = self.decode(bytes)?;
        let Some(first_word) = text.split_whitespace().next() else { refuse!("the file is empty") };
        if is_markup(&text) {
            refuse!(
                "this is HTML or XML, whatever its name; open it in a spreadsheet, and save it as .xlsx or CSV"
            );
        }
        if omics::is_biom(&text) {
            return self.biom(&text);
        }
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

/// Many programs export a web page or an XML file under the name `.xls`.
fn is_markup(text: &str) -> bool {
    let start = text[..text.floor_char_boundary(200)].trim_start().to_lowercase();
    ["<!doctype", "<html", "<table", "<?xml", "<meta", "<head", "<style", "<div", "mime-version:"]
        .iter()
        .any(|tag| start.starts_with(tag))
}
