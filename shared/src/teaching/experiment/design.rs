//! Which trials each study makes.

use super::{Noise, Study, Sweep, Trial};
use crate::data::network::{Kind, Variant};
use crate::settings::{Settings, SolverKind, Strategy};

pub(super) const ALGORITHMS: [(&str, Kind, Variant); 5] = [
    ("Hier. Tucker", Kind::Ht, Variant::Recursive),
    ("Train, iterative", Kind::Tt, Variant::Iterative),
    ("Train, recursive", Kind::Tt, Variant::Recursive),
    ("Tucker, iterative", Kind::Tucker, Variant::Iterative),
    ("Tucker, recursive", Kind::Tucker, Variant::Recursive),
];

impl Sweep {
    /// One repeat of everything comes before the next, so that charts take shape early.
    pub fn trials(&self) -> Vec<Trial> {
        let noises: &[bool] = match self.noise {
            _ if self.data_shape.is_some() => &[false],
            Noise::Both => &[false, true],
            Noise::With => &[true],
            Noise::Without => &[false],
        };
        let mut trials = Vec::new();
        for repeat in 0..self.repeats {
            for (x, shape, rank) in self.points() {
                for (position, (algorithm, network, variant)) in ALGORITHMS.into_iter().enumerate() {
                    let seed = self.seed.wrapping_add(repeat as u64);
                    let base = Settings {
                        variant,
                        seed,
                        solver: self.solver,
                        chip: self.chip,
                        strategy: self.strategy,
                        ..Settings::new(network, rank)
                    };
                    for (series, settings) in self.contenders(algorithm, base) {
                        let trial = |&noisy| Trial {
                            series,
                            x: x.unwrap_or(position),
                            noisy,
                            repeat,
                            shape: shape.clone(),
                            rank,
                            settings: settings.clone(),
                        };
                        trials.extend(noises.iter().map(trial));
                    }
                }
            }
        }
        trials
    }

    /// Each value of the varied quantity, with its tensor's shape and rank. The user's data is
    /// cropped to vary its size, and has its last modes merged to vary its order.
    fn points(&self) -> Vec<(Option<usize>, Vec<usize>, usize)> {
        let shape_or = |size: usize| self.data_shape.clone().unwrap_or(vec![size; 4]);
        match (self.study, &self.data_shape) {
            (Study::Rank, _) => (2..=8).map(|rank| (Some(rank), shape_or(4), rank)).collect(),
            (Study::Size, None) => (4..=12).map(|size| (Some(size), vec![size; 4], self.rank)).collect(),
            (Study::Size, Some(shape)) => {
                let largest = shape.iter().copied().max().unwrap_or(1);
                let mut sizes: Vec<usize> = (1..=9).map(|step| (largest * step).div_ceil(9)).collect();
                sizes.dedup();
                sizes
                    .into_iter()
                    .map(|size| (Some(size), shape.iter().map(|&own| own.min(size)).collect(), self.rank))
                    .collect()
            }
            (Study::Order, None) => (4..=10).map(|order| (Some(order), vec![4; order], self.rank)).collect(),
            (Study::Order, Some(shape)) => {
                let merged =
                    |order: usize| [&shape[..order - 1], &[shape[order - 1..].iter().product()]].concat();
                (2..=shape.len()).map(|order| (Some(order), merged(order), self.rank)).collect()
            }
            (Study::Solvers | Study::Strategies, _) => vec![(None, shape_or(12), self.rank)],
        }
    }

    fn contenders(&self, algorithm: &'static str, base: Settings) -> Vec<(&'static str, Settings)> {
        let with = |solver, packed| Settings { solver, packed, ..base.clone() };
        let qpu = if self.solver == SolverKind::Dwave { self.solver } else { SolverKind::QpuSim };
        match self.study {
            Study::Solvers => vec![
                ("Annealing", with(SolverKind::Sa, false)),
                ("Annealing, packed", with(SolverKind::Sa, true)),
                ("Steepest", with(SolverKind::Steepest, false)),
                ("Steepest, packed", with(SolverKind::Steepest, true)),
                (qpu.name(), with(qpu, false)),
                ("Exact", with(SolverKind::Exact, false)),
                ("Tabu", with(SolverKind::Tabu, false)),
            ],
            Study::Strategies => [Strategy::Paper, Strategy::Refine]
                .map(|strategy| (strategy.name(), Settings { strategy, ..base.clone() }))
                .into(),
            _ => vec![(algorithm, base)],
        }
    }
}
