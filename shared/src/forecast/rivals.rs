//! Cells that exclude each other, such as the answers to one question, or the rooms that a person is in.
//! Blocks can only add ones, so no network can say this.

use std::collections::BTreeMap;

use crate::data::sparse::Tensor;
use crate::data::{Data, Mode, limits, question};

const MAX_GROUP: usize = 256;
/// The ones on which a group is tested.
const TESTED: usize = 500;
/// A group is exclusive if the networks expect this many ones beside those, and under this share is there.
const EXPECTED: f64 = 10.0;
const RARE: f64 = 0.1;
/// However full the fibres are, one may be empty.
const LEAST_VACANCY: f64 = 0.02;

#[derive(Default)]
pub(super) struct Rivals(Vec<Axis>);

/// A mode that has exclusive groups.
struct Axis {
    stride: u64,
    /// For each index, its group.
    group_of: Vec<Option<usize>>,
    groups: Vec<Group>,
}

#[derive(Clone, Default)]
struct Group {
    indices: Vec<usize>,
    /// How many second ones there are, for each that the networks expect. 1 if the group is not exclusive.
    ratio: f64,
    /// The share of its fibres without a one.
    vacancy: f64,
}

impl Rivals {
    pub fn find(data: &Data, chance: &impl Fn(u64) -> f64) -> Self {
        let axes = data
            .modes
            .iter()
            .enumerate()
            .map(|(mode, labels)| Axis::test(&data.tensor, mode, labels, chance));
        Self(axes.filter(|axis| axis.groups.iter().any(|group| group.ratio < 1.0)).collect())
    }

    /// A cell's chance, given what its rivals are. A one keeps the networks' chance.
    pub fn adjusted(&self, tensor: &Tensor, at: u64, chance: &impl Fn(u64) -> f64) -> f64 {
        let own = chance(at);
        let exclusive =
            self.0.iter().find_map(|axis| Some((axis, axis.group(at).filter(|group| group.ratio < 1.0)?)));
        let Some((axis, group)) = exclusive.filter(|_| tensor.get(at) != Some(true)) else { return own };
        if axis.siblings(group, at).any(|other| tensor.get(other) == Some(true)) {
            return own * group.ratio;
        }
        let open: f64 =
            axis.siblings(group, at).filter(|&other| tensor.get(other).is_none()).map(chance).sum();
        own / (own + open + group.vacancy * (1.0 - own)).max(f64::MIN_POSITIVE)
    }
}

impl Axis {
    fn test(tensor: &Tensor, mode: usize, labels: &Mode, chance: &impl Fn(u64) -> f64) -> Self {
        let (shape, cells) = (tensor.shape(), limits::cells(tensor.shape()));
        let groups = candidates(labels, shape[mode]);
        let mut group_of = vec![None; shape[mode]];
        for (number, group) in groups.iter().enumerate() {
            group.indices.iter().for_each(|&index| group_of[index] = Some(number));
        }
        let mut axis = Self { stride: limits::cells(&shape[mode + 1..]), group_of, groups };
        let mut ones = vec![Vec::new(); axis.groups.len()];
        for at in tensor.ones() {
            axis.group_of[axis.index(at)].into_iter().for_each(|group| ones[group].push(at));
        }
        let known_fibres = (cells / shape[mode] as u64) as f64 * tensor.count_known() as f64 / cells as f64;
        for (number, ones) in ones.iter().enumerate() {
            let (mut seen, mut expected) = (0.0, 0.0);
            let tested = ones.iter().step_by(ones.len().div_ceil(TESTED).max(1));
            for other in tested.flat_map(|&at| axis.siblings(&axis.groups[number], at)) {
                if let Some(is_one) = tensor.get(other) {
                    seen += f64::from(is_one);
                    expected += chance(other);
                }
            }
            let group = &mut axis.groups[number];
            group.ratio =
                if expected >= EXPECTED && seen < RARE * expected { (seen + 0.5) / expected } else { 1.0 };
            group.vacancy = (1.0 - ones.len() as f64 / known_fibres).max(LEAST_VACANCY);
        }
        axis
    }

    fn index(&self, at: u64) -> usize {
        (at / self.stride % self.group_of.len() as u64) as usize
    }

    fn group(&self, at: u64) -> Option<&Group> {
        Some(&self.groups[self.group_of[self.index(at)]?])
    }

    /// The other cells of the group, on the fibre through a cell.
    fn siblings(&self, group: &Group, at: u64) -> impl Iterator<Item = u64> {
        let first = at - self.index(at) as u64 * self.stride;
        group
            .indices
            .iter()
            .map(move |&index| first + index as u64 * self.stride)
            .filter(move |&other| other != at)
    }
}

/// The values of each column that was read as a category, or else the whole mode.
fn candidates(mode: &Mode, size: usize) -> Vec<Group> {
    let mut questions: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (index, label) in mode.labels.iter().flatten().enumerate() {
        question(label).into_iter().for_each(|question| questions.entry(question).or_default().push(index));
    }
    let whole = questions.is_empty().then(|| Vec::from_iter(0..size));
    let groups =
        questions.into_values().chain(whole).filter(|indices| (2..=MAX_GROUP).contains(&indices.len()));
    groups.map(|indices| Group { indices, ..Group::default() }).collect()
}
