use std::sync::Arc;

use crate::data::Mode;
use crate::result::tiling::{Fill, Tiling};
use crate::result::{Group, Report};

/// What goes together: some indices of each mode, all of whose cells the network covers.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pattern {
    number: usize,
    members: Vec<Vec<usize>>,
    modes: Arc<[Mode]>,
    name: Option<String>,
    fill: Option<Fill>,
    group: Option<Group>,
}

impl Pattern {
    pub(super) fn all(report: &Report, tiling: &Tiling) -> Vec<Self> {
        let modes: Arc<[Mode]> = report.document.modes().into();
        let pattern = |number: usize| {
            let key = tiling.key(number);
            let record = report.patterns.iter().find(|record| record.key == key);
            let members =
                tiling.sides(number).iter().map(|side| side.iter().map(|&index| index as usize).collect());
            Self {
                number: report.number(number),
                members: members.collect(),
                modes: modes.clone(),
                name: record.and_then(|record| record.name.clone()),
                fill: record.and_then(|record| record.fill),
                group: report.group(number).cloned(),
            }
        };
        (0..tiling.len()).map(pattern).collect()
    }

    /// On its card and in the exports: its place from 1, unless it has one from a start or from before an edit.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Its indices in a mode, in ascending order. Modes count from 0, and one that the data lacks has none.
    pub fn members(&self, mode: usize) -> &[usize] {
        self.members.get(mode).map_or(&[], Vec::as_slice)
    }

    /// The labels of those members, or else their positions counted from 1.
    pub fn labels(&self, mode: usize) -> Vec<String> {
        self.members(mode).iter().map(|&index| self.modes[mode].label(index)).collect()
    }

    /// If somebody has given it one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The ones among its cells, and among the same columns of the other rows. A fit records that for
    /// blocks, and for small trees with labels.
    pub fn fill(&self) -> Option<Fill> {
        self.fill
    }

    /// If the aim was groups: its lift, how often it came back, and its most telling members.
    pub fn group(&self) -> Option<&Group> {
        self.group.as_ref()
    }
}
