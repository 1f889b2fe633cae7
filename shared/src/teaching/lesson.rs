//! The student's tensor, carried through the engine. The lesson in `frontend/lesson` builds on it.

use serde::{Deserialize, Serialize};

use super::samples::adder;
use crate::columns::factor::{PackedMatrix, Side, Target};
use crate::columns::qpu::{Account, Chip, ChipPicture, Graph, Lattice, Packing, QpuSettings, SimulatedQpu};
use crate::columns::qubo::{Hubo, Qubo, Ties};
use crate::columns::solve::{Context, Exact, Halt, Landscape, Sampler, reads_for_rank};
use crate::data::bits::{BitMatrix, BitTensor, Cells};
use crate::data::network::{Kind, Network, Topology, Variant};
use crate::data::random::Random;
use crate::estimator::{Control, Estimator};
use crate::search::paper::alternation;
use crate::search::paper::top_down::TopDown;
use crate::settings::Constants;

/// The tensor is `SIZE³`, and its unfolding `SIZE × COLUMNS`.
pub const SIZE: usize = 4;
pub const COLUMNS: usize = SIZE * SIZE;
/// The smallest rank whose QUBO needs an auxiliary variable.
pub const RANK: usize = 3;
const SWEEPS: usize = 24;
const MAX_ALTERNATIONS: usize = 8;

/// What the student has set.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Exercise {
    /// A bit per cell, in row-major order.
    pub tensor: u64,
    /// The fixed factor: `RANK` bits per row.
    pub factor: u16,
    pub column: usize,
    pub seed: u64,
}

impl Default for Exercise {
    fn default() -> Self {
        Self { tensor: 0xcc00_ce66_3377_0033, factor: 0b100_111_011_001, column: 5, seed: 1 }
    }
}

/// Two factors, and their product's rows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Product {
    pub rows: Vec<u64>,
    pub columns: Vec<u64>,
    pub errors: u64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sweep {
    pub temperature: f32,
    pub state: u64,
    pub energy: i64,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Lesson {
    pub exercise: Exercise,
    /// The errors of each answer to the chosen column, which are also the HUBO's values.
    pub costs: Vec<i64>,
    pub terms: Vec<(u64, i32)>,
    pub qubo: Qubo,
    /// The energy of each state of the QUBO, with the column's ones added.
    pub energies: Vec<i64>,
    pub anneal: Vec<Sweep>,
    /// A rank-3 QUBO's chains within one Chimera cell, whose qubits are numbered 0 to 7.
    pub chains: Vec<Vec<usize>>,
    /// The unfolding's distinct problems, on a small Chimera chip.
    pub chip: ChipPicture,
    pub call_seconds: f64,
    /// The first has the student's factor and the best other one.
    pub alternation: Vec<Product>,
    /// The train after each split, with its errors.
    pub splits: Vec<(Network, u64)>,
    pub adder: Network,
}

impl Exercise {
    pub fn cell(self, row: usize, column: usize) -> bool {
        self.tensor >> (row * COLUMNS + column) & 1 == 1
    }

    pub fn pattern(self, row: usize) -> u64 {
        u64::from(self.factor) >> (RANK * row) & ((1 << RANK) - 1)
    }

    pub fn cells(self) -> Cells {
        BitTensor::from_words(&[SIZE; 3], vec![self.tensor]).into()
    }

    /// Those of the best answer to a column, given the fixed factor.
    pub fn fewest_errors(self, column: usize) -> u64 {
        let is_wrong = |answer: u64, row: usize| (self.pattern(row) & answer != 0) != self.cell(row, column);
        let errors = |answer: u64| (0..SIZE).filter(|&row| is_wrong(answer, row)).count() as u64;
        (0..1 << RANK).map(errors).min().unwrap_or(0)
    }

    /// [`Lesson::alternation`] alone.
    pub fn alternation(self) -> Vec<Product> {
        let matrix = PackedMatrix::unfold(&self.cells(), &[0]);
        self.alternate(&matrix, &mut Context::new(Exact::default(), self.seed)).expect("nothing halts it")
    }

    pub fn work_out(mut self) -> Result<Lesson, Halt> {
        self.column %= COLUMNS;
        let cells = self.cells();
        let matrix = PackedMatrix::unfold(&cells, &[0]);
        let mut context = Context::new(Exact::default(), self.seed);
        let batch =
            matrix.problems(Side::Columns, RANK, &Vec::from_iter((0..SIZE).map(|row| self.pattern(row))));
        let (hubo, ones) =
            (batch.hubo(self.column), (0..SIZE).filter(|&row| self.cell(row, self.column)).count() as i64);
        let mut qubo = Qubo::new(&hubo);
        qubo.offset += ones;
        let energies: Vec<i64> =
            (0..1u64 << qubo.variables()).map(|state| qubo.energy(|bit| state >> bit & 1 == 1)).collect();

        let graph = Graph::flawless(Lattice { chip: Chip::Chimera, size: 4 });
        let chains = Packing::of(&graph, RANK).map_err(Halt::Solver)?.slots[0].clone();
        let mut problems: Vec<Hubo> = (0..COLUMNS).map(|column| batch.hubo(column).reduced()).collect();
        problems.sort_by(|a, b| a.terms().cmp(b.terms()));
        problems.dedup();
        let account = Account::new(Box::new(SimulatedQpu::on(graph)), QpuSettings::default(), false);
        account
            .sampler(RANK, reads_for_rank(RANK))
            .map_err(Halt::Solver)?
            .sample(&Vec::from_iter(problems.iter().map(Qubo::new)), &mut context.meter)?;
        let adder = Estimator::new()
            .network(Kind::Tt)
            .rank(2)
            .find(&adder(4).into(), Control::new().threads(1))
            .map(|report| report.document)
            .map_err(|invalid| Halt::Solver(invalid.into()))?;

        Ok(Lesson {
            exercise: self,
            costs: (0..1 << RANK).map(|answer| ones + hubo.value(answer)).collect(),
            terms: hubo.terms().to_vec(),
            anneal: anneal(&qubo, &energies, &mut context)?,
            qubo,
            energies,
            chains,
            chip: account.log().picture.expect("one call was made"),
            call_seconds: account.seconds(),
            alternation: self.alternate(&matrix, &mut context)?,
            splits: splits(&cells, &mut context),
            adder: adder.network,
        })
    }

    fn alternate(self, matrix: &PackedMatrix, context: &mut Context) -> Result<Vec<Product>, Halt> {
        let mut patterns = [(0..SIZE).map(|row| self.pattern(row)).collect(), vec![0; COLUMNS]];
        let mut steps: Vec<Product> = Vec::new();
        for side in [Side::Columns, Side::Rows].into_iter().cycle().take(MAX_ALTERNATIONS) {
            let batch = matrix
                .problems(side, RANK, &patterns[side.other()])
                .improving(patterns[side].clone(), Ties::Stay);
            patterns[side] = context.solve(&batch)?;
            let errors = matrix.errors(&batch, &patterns[side]);
            let settled = steps.last().is_some_and(|last| last.errors == errors);
            steps.push(Product {
                rows: patterns[Side::Rows].clone(),
                columns: patterns[Side::Columns].clone(),
                errors,
            });
            if settled {
                break;
            }
        }
        Ok(steps)
    }
}

/// One read, a sweep at a time.
fn anneal(qubo: &Qubo, energies: &[i64], context: &mut Context) -> Result<Vec<Sweep>, Halt> {
    let landscape = Landscape::from(qubo);
    let random: &mut Random = context.random();
    let mut states = BitMatrix::from_fn(qubo.variables(), 1, |_, _| random.chance(0.5));
    // Hotter at first than a solver would bother with, so that the wandering can be seen.
    let sweep = |step: usize| {
        let temperature = if step + 1 == SWEEPS { 0.0 } else { 4.0 * libm::powf(0.85, step as f32) };
        landscape.sweep(&mut states, &[temperature], &mut context.meter)?;
        let state = states.column_patterns()[0];
        Ok(Sweep { temperature, state, energy: energies[state as usize] })
    };
    (0..SWEEPS).map(sweep).collect()
}

fn splits(cells: &Cells, context: &mut Context) -> Vec<(Network, u64)> {
    let topology = Topology::new(Kind::Tt, cells.shape(), &[RANK]);
    let mut splitting = TopDown::new(cells, &topology, Variant::Iterative);
    let mut stages = vec![splitting.partial()];
    while let [split] = &splitting.wave()[..] {
        let (factors, _) =
            alternation::factorize(&[(&split.matrix, split.rank)], Constants::default(), context, |_, _| {});
        splitting.apply(split, &factors[0]);
        stages.push(splitting.partial());
    }
    stages
        .into_iter()
        .map(|network| (cells.errors(&network.contract()), network))
        .map(|(errors, network)| (network, errors))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lesson_holds_for_any_edit() {
        let default = Exercise::default();
        for exercise in [
            default,
            Exercise { tensor: 0, factor: 0, ..default },
            Exercise { tensor: u64::MAX, factor: u16::MAX, column: 99, seed: 7 },
        ] {
            let lesson = exercise.work_out().unwrap();
            assert_eq!(lesson.costs.iter().min().unwrap(), lesson.energies.iter().min().unwrap());
            assert!(lesson.alternation.is_sorted_by(|a, b| a.errors >= b.errors));
            assert_eq!(
                lesson.splits.iter().map(|(network, _)| network.nodes.len()).collect::<Vec<_>>(),
                [1, 2, 3]
            );
            assert!(lesson.chains.iter().flatten().all(|&qubit| qubit < 8));
            assert_eq!(&lesson.adder.contract(), adder(4).cells.ones());
        }
        assert_eq!(
            default.work_out().unwrap().qubo.variables(),
            4,
            "the default shows the auxiliary variable"
        );
    }
}
