//! The user's recipe, with its names and positions looked up in one table.

use rustc_hash::{FxHashMap, FxHashSet};

use super::exports;
use crate::data::recipe::{Role, Structure, Width};
use crate::readers::table::column::Column;
use crate::readers::table::frame::Body;
use crate::readers::table::plan::{Part, Reason};
use crate::readers::{Reader, Remark};

pub(super) struct Choices<'b> {
    pub body: &'b Body<'b>,
    /// In the order of their use.
    pub columns: Vec<&'b Column<'b>>,
    /// Whether the user picked them, and so wants each to count.
    pub picked: bool,
    /// Whether there is a threshold.
    pub numeric: bool,
    /// These go by a column's position.
    roles: FxHashMap<usize, (Role, Reason)>,
    widths: FxHashMap<usize, Width>,
    sets: Vec<Vec<usize>>,
}

impl<'b> Choices<'b> {
    pub fn new(body: &'b Body<'b>, reader: &mut Reader) -> Result<Self, Remark> {
        let recipe = reader.recipe.clone();
        let mut columns = picks(body, reader)?;
        let mut chosen: FxHashSet<usize> = columns.iter().map(|column| column.position).collect();
        if chosen.len() < columns.len() {
            return Err(Remark::new("a column is chosen twice").see("--columns"));
        }
        let (mut roles, mut widths, mut sets) =
            (FxHashMap::default(), FxHashMap::default(), Vec::<Vec<usize>>::new());
        for given in &recipe.roles {
            for column in body.find(&given.columns)? {
                roles.insert(column.position, (given.role, Reason::Chosen));
                columns
                    .extend((given.role != Role::Skip && chosen.insert(column.position)).then_some(column));
            }
        }
        let among_chosen = |wanted: &str, option| {
            let found = body.find(wanted)?;
            match found.iter().find(|column| !chosen.contains(&column.position)) {
                Some(other) => {
                    Err(Remark::new(format!("{} is not among the chosen columns", other.quoted()))
                        .see(option))
                }
                None => Ok(Vec::from_iter(found.iter().map(|column| column.position))),
            }
        };
        for bin in &recipe.bins {
            widths.extend(
                among_chosen(&bin.column, "--columns and --bin")?
                    .into_iter()
                    .map(|position| (position, bin.width)),
            );
        }
        for set in &recipe.same_set {
            let set = among_chosen(set, "--columns and --same-set")?;
            if set.iter().collect::<FxHashSet<_>>().len() < set.len().max(2) {
                return Err(
                    Remark::new("it takes two different columns to name the same things").see("--same-set")
                );
            }
            set.iter()
                .for_each(|&position| _ = roles.entry(position).or_insert((Role::Mode, Reason::Chosen)));
            // Sets that share a column are one set.
            let mut joined: Vec<usize> = sets
                .extract_if(.., |other| other.iter().any(|position| set.contains(position)))
                .flatten()
                .collect();
            joined.extend(set);
            joined.sort_unstable();
            joined.dedup();
            sets.push(joined);
        }
        if recipe.columns.is_empty() {
            let mut known = exports::roles(body);
            // Whoever names the rows, or makes modes of other columns, has a layout of their own.
            let is_named = roles.values().any(|&(role, _)| role == Role::Label);
            let is_long =
                recipe.layout == Structure::Long || roles.values().any(|&(role, _)| role == Role::Mode);
            for (_, given) in
                known.iter_mut().filter(|(_, (role, _))| *role == Role::Label && (is_named || is_long))
            {
                *given = (Role::Skip, Reason::Describes);
            }
            for filter in &recipe.filters {
                let alike = body
                    .find(&filter.column)?
                    .into_iter()
                    .filter(|column| column.distinct() <= 1 || filter.values.len() == 1);
                known.extend(alike.map(|column| (column.position, (Role::Skip, Reason::Filters))));
            }
            for (position, role) in known.into_iter().filter(|(position, _)| !widths.contains_key(position)) {
                roles.entry(position).or_insert(role);
            }
            // The guesses expect what names a row to come first.
            columns.sort_by_key(|column| !body.table.known.index.contains(&column.position));
        }
        Ok(Self {
            body,
            columns,
            picked: !recipe.columns.is_empty(),
            numeric: recipe.threshold.is_some(),
            roles,
            widths,
            sets,
        })
    }

    pub fn role(&self, column: &Column) -> Option<Role> {
        self.roles.get(&column.position).map(|&(role, _)| role)
    }

    pub fn width(&self, column: &Column) -> Option<Width> {
        self.widths.get(&column.position).copied()
    }

    /// The columns whose roles are left to be guessed.
    pub fn open(&self) -> Vec<&'b Column<'b>> {
        self.columns.iter().copied().filter(|column| self.role(column).is_none()).collect()
    }

    pub fn has(&self, role: Role) -> bool {
        self.roles.values().any(|&(other, _)| other == role)
    }

    /// Each column with the role that it was given, or else the one that is guessed.
    pub fn parts(&self, mut guess: impl FnMut(&'b Column<'b>) -> (Role, Reason)) -> Vec<Part<'b>> {
        let part = |&column: &&'b Column<'b>| {
            let (role, reason) = self.roles.get(&column.position).copied().unwrap_or_else(|| guess(column));
            Part { column, role, reason, width: self.width(column) }
        };
        self.columns.iter().map(part).collect()
    }

    /// The sets whose columns are all modes. Two modes that are undirected are a set without being told.
    pub fn sets_among(&self, parts: &[Part], reader: &mut Reader) -> Result<Vec<Vec<usize>>, Remark> {
        let modes: Vec<usize> =
            parts.iter().filter(|part| part.role == Role::Mode).map(|part| part.column.position).collect();
        let (mut sets, idle): (Vec<_>, Vec<_>) =
            self.sets.iter().cloned().partition(|set| set.iter().all(|position| modes.contains(position)));
        if !idle.is_empty() {
            reader.unused("Sharing labels", "--same-set", "one of its columns is no mode");
        }
        if reader.recipe.undirected && sets.is_empty() && idle.is_empty() {
            sets.push(modes);
        }
        if reader.recipe.undirected && sets.iter().any(|set| set.len() != 2) {
            return Err(Remark::new("to count both directions, say which two columns name the same things")
                .see("--same-set"));
        }
        Ok(sets)
    }
}

fn picks<'b>(body: &'b Body<'b>, reader: &mut Reader) -> Result<Vec<&'b Column<'b>>, Remark> {
    let wanted = &reader.recipe.columns;
    if wanted.is_empty() {
        return Ok(body.columns.iter().collect());
    }
    let refusal = match wanted.iter().map(|item| body.find(item)).collect::<Result<Vec<_>, _>>() {
        Ok(found) => return Ok(found.concat()),
        Err(refusal) => refusal,
    };
    // The first release did not count empty columns. A position that now names one was meant its way.
    let as_released = |item: &String| match item.trim().parse::<usize>() {
        Ok(position) => body.columns.get(position.checked_sub(1)?),
        Err(_) => body.find(item).ok().filter(|found| found.len() == 1).map(|found| found[0]),
    };
    let picks = wanted.iter().map(as_released).collect::<Option<Vec<_>>>().ok_or(refusal)?;
    reader.notice("A chosen position is that of an empty column, so empty columns were not counted.");
    Ok(picks)
}
