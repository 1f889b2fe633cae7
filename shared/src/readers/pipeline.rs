//! What is done before and after every format alike: checking the recipe, and arranging the modes.

use super::lookup::find;
use super::{Reader, Remark, refuse};
use crate::data::recipe::{DateOrder, Grouping, Header, Recipe, Structure, Width};
use crate::data::{Data, limits, text};

/// Each cell of an array is compared with all of them.
const MAX_VALUES: usize = 100;
/// A larger file is not read again only to try an offer.
const MAX_REREAD_BYTES: u64 = 8 << 20;

impl Reader {
    pub fn read(&mut self, bytes: &[u8], name: &str) -> Result<Data<'static>, Remark> {
        limits::check_bytes(bytes.len() as u64)?;
        validate(&self.recipe)?;
        let data = self.file(bytes, name)?;
        self.complete(data)
    }

    pub fn complete(&mut self, mut data: Data<'static>) -> Result<Data<'static>, Remark> {
        self.account_for_options()?;
        let recipe = data.recipe.take().unwrap_or_else(|| self.recipe.clone());
        Ok(Data { recipe: Some(recipe).filter(|recipe| *recipe != Recipe::default()), ..self.arrange(data)? })
    }

    /// Tries the offers that take another reading of the bytes. A table has tried its own.
    pub fn try_offers(&mut self, refusal: Option<&mut Remark>, bytes: &[u8], name: &str) {
        if bytes.len() as u64 + self.inflated > MAX_REREAD_BYTES {
            return;
        }
        let (is_table, read) =
            (self.notes.excerpt.is_some(), &mut |recipe: &Recipe| Self::trial(recipe).read(bytes, name));
        match refusal {
            Some(refusal) if !is_table => refusal.keep_remedies(&self.recipe, read),
            Some(_) => {}
            None => self.notes.notices.iter_mut().for_each(|notice| {
                notice.keep_working(&self.recipe, |offer| !is_table || offer.change.variable.is_some(), read)
            }),
        }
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
        if !recipe.filters.is_empty() {
            return Err(
                Remark::new("the file holds an array, and only a table has rows to keep").see("--where")
            );
        }
        if recipe.threshold.is_some() && !(recipe.yes.is_empty() && recipe.no.is_empty()) {
            let refusal = Remark::new("an array takes a threshold or values for yes and no, but not both");
            return Err(refusal.see("--threshold"));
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
    fn arrange(&mut self, mut data: Data<'static>) -> Result<Data<'static>, Remark> {
        if let Some(shape) = self.recipe.shape.clone().filter(|shape| shape != data.tensor.shape()) {
            if data.modes.iter().any(|mode| mode.labels.is_some()) {
                self.notice("Reshaping dropped the labels.");
            }
            (data, self.table) = (data.reshaped(&shape)?, None);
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
        if let Some(indices) = self.table.as_mut().map(|table| &mut table.outline.indices) {
            *indices = axes.iter().map(|&axis| indices[axis].take()).collect();
        }
        Ok(data.permuted(&axes))
    }
}

pub(super) fn validate(recipe: &Recipe) -> Result<(), Remark> {
    if recipe.threshold.is_some_and(|threshold| !threshold.is_finite()) {
        return Err(Remark::new("the threshold must be a finite number").see("--threshold"));
    }
    let is_sound =
        |bin: &Grouping| !matches!(bin.width, Width::Fixed(width) if !(width > 0.0 && width.is_finite()));
    if !recipe.bins.iter().all(is_sound) {
        return Err(Remark::new("the width of a group must be above 0").see("--bin"));
    }
    if recipe.missing.len() > MAX_VALUES {
        refuse!("more than {MAX_VALUES} spellings of a missing cell are above the limit");
    }
    let conditions = recipe.filters.iter().map(|filter| filter.values.len().max(1)).sum();
    if recipe.yes.len().max(recipe.no.len()).max(conditions) > MAX_VALUES {
        refuse!("more than {MAX_VALUES} values for yes, for no or for the rows to keep are above the limit");
    }
    if let Some(both) = recipe.yes.iter().find(|value| recipe.no.contains(value)) {
        return Err(
            Remark::new(format!("{} cannot mean both yes and no", text::quoted(both))).see("--yes and --no")
        );
    }
    Ok(recipe.shape.as_deref().map_or(Ok(()), limits::check_sparse_size)?)
}

impl Data<'_> {
    fn reshaped(self, shape: &[usize]) -> Result<Self, Remark> {
        limits::check_sparse_size(shape)?;
        let (wanted, found) = (limits::cells(shape), limits::cells(self.tensor.shape()));
        if wanted != found {
            let [new, old] = [shape, self.tensor.shape()].map(text::shape);
            let refusal = format!("the shape {new} has {wanted} cells, but the file's {old} has {found}");
            return Err(Remark::new(refusal).see("--shape"));
        }
        Ok(self.tensor.reshaped(shape).into())
    }

    fn permuted(mut self, axes: &[usize]) -> Self {
        for descriptor in &mut self.descriptors {
            descriptor.mode = axes.iter().position(|&axis| axis == descriptor.mode).unwrap_or_default();
        }
        let modes = axes.iter().map(|&axis| self.modes[axis].clone()).collect();
        Self { tensor: self.tensor.permuted(axes), modes, ..self }
    }
}
