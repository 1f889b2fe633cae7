//! Telling a file's format, and what is done for all formats alike.

use super::inflate::Archive;
use super::lookup::find;
use super::table::sources::{self, workbook};
use super::{
    Data, DateOrder, Header, Notes, Recipe, Remark, Structure, arrays, coordinates, pbm, quoted, refuse,
};
use crate::limits;

/// The state of one reading.
pub(super) struct Reader {
    pub recipe: Recipe,
    pub notes: Notes,
    /// The bytes decompressed so far.
    pub inflated: u64,
    /// Whether the recipe's `variable` has found its use.
    pub chose_variable: bool,
    /// Whether the file was text.
    pub decoded: bool,
    in_archive: bool,
}

type Read = Result<Data<'static>, Remark>;

impl Reader {
    pub fn new(recipe: &Recipe) -> Self {
        let (notes, inflated, chose_variable, decoded, in_archive) = Default::default();
        Self { recipe: recipe.clone(), notes, inflated, chose_variable, decoded, in_archive }
    }

    pub fn notice(&mut self, notice: impl Into<Remark>) {
        self.notes.notices.push(notice.into());
    }

    /// Says that something in the recipe had nothing to act on. The first release took such options,
    /// so they are not refused.
    pub fn unused(&mut self, what: &str, option: &'static str, why: &str) {
        self.notice(Remark::new(format!("{what} changed nothing, as {why}.")).see(option));
    }

    pub fn read(&mut self, bytes: &[u8], name: &str) -> Read {
        limits::check_bytes(bytes.len() as u64)?;
        self.recipe.validate()?;
        let mut data = self.file(bytes, name)?;
        self.account_for_options()?;
        let recipe = data.recipe.take().unwrap_or_else(|| self.recipe.clone());
        Ok(Data { recipe: Some(recipe).filter(|recipe| *recipe != Recipe::default()), ..self.arrange(data)? })
    }

    fn file(&mut self, bytes: &[u8], name: &str) -> Read {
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
        let inner = archive.entry(entry, self)?;
        self.file(&inner, &names[entry].to_lowercase())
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
                    files.iter().take(8).fold(refusal, |refusal, file| {
                        refusal.offer(format!("Read {}", quoted(file)), |change| {
                            change.variable = Some(file.clone())
                        })
                    })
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

    /// No option is passed over in silence.
    fn account_for_options(&mut self) -> Result<(), Remark> {
        let recipe = self.recipe.clone();
        if recipe.variable.is_some() && !self.chose_variable {
            self.unused("The choice of an array or a sheet", "--variable", "the file has no others");
        }
        if recipe.encoding.is_some() && !self.decoded {
            self.unused("The encoding", "--encoding", "the file is not plain text");
        }
        if self.notes.excerpt.is_some() {
            return Ok(());
        }
        if !recipe.roles.is_empty() || !recipe.same_set.is_empty() || recipe.undirected {
            let refusal = Remark::new(
                "the file holds an array, and only the columns of a table have roles or share labels",
            );
            return Err(refusal.see("--role, --same-set and --undirected"));
        }
        let for_tables = [
            (!recipe.columns.is_empty(), "The choice of columns", "--columns"),
            (!recipe.bins.is_empty(), "Grouping", "--bin"),
            (recipe.header != Header::Auto, "The choice of a header", "--header"),
            (!matches!(recipe.layout, Structure::Auto | Structure::Coordinates), "The layout", "--layout"),
            (recipe.layout == Structure::Coordinates && !self.decoded, "The layout", "--layout"),
            (recipe.dates != DateOrder::Auto, "The order of day and month", "--dates"),
            (recipe.keep_case, "Keeping letter case", "--keep-case"),
        ];
        for (_, what, option) in for_tables.into_iter().filter(|&(is_given, ..)| is_given) {
            self.unused(what, option, "the file holds an array and not a table");
        }
        Ok(())
    }

    /// Applies `shape` and `modes`.
    fn arrange(&mut self, mut data: Data<'static>) -> Read {
        if let Some(shape) = self.recipe.shape.clone().filter(|shape| shape != data.tensor.shape()) {
            if data.modes.iter().any(|mode| mode.labels.is_some()) {
                self.notice("Reshaping dropped the labels.");
            }
            data = data.reshaped(&shape)?;
        }
        let is_vector = data.tensor.shape().len() < 2;
        limits::check_sparse_shape(data.tensor.shape())
            .map_err(|limit| if is_vector { Remark::new(limit).see("--shape") } else { limit.into() })?;
        if data.tensor.count_known() == 0 {
            refuse!("every cell is missing");
        }
        if self.recipe.modes.is_empty() {
            return Ok(data);
        }
        let names: Vec<String> = data.modes.iter().map(|mode| mode.name.clone()).collect();
        let axes =
            self.recipe.modes.iter().map(|mode| find("mode", mode, &names)).collect::<Result<Vec<_>, _>>()?;
        if axes.len() != names.len() || !(0..names.len()).all(|axis| axes.contains(&axis)) {
            let refusal = format!("a new order must list each of the {} modes once", names.len());
            return Err(Remark::new(refusal).see("--modes"));
        }
        Ok(data.permuted(&axes))
    }
}

/// A folder, or a file that comes along with data in a zip.
fn is_clutter(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
    let starts = [".", "readme", "license", "licence", "citation", "thumbs.db", "desktop.ini"];
    name.is_empty() || path.starts_with("__MACOSX") || starts.iter().any(|start| name.starts_with(start))
}
