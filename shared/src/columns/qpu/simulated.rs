//! A chip for those without one: thermal annealing of the physical problem, chains and all.

use super::{Chip, Graph, Ising, Limits, Properties, Qpu, Request, Samples, Timing};
use crate::columns::solve::{Halt, Interrupt, Landscape, Meter};
use crate::data::random::Random;

/// In units of the largest positive coupling. It ends warm, as a real chip does, so chains can break.
const HOT: f32 = 2.0;
const COLD: f32 = 0.1;
const SWEEPS_PER_MICROSECOND: f64 = 48.0;

pub struct SimulatedQpu {
    properties: Properties,
    limits: Limits,
}

impl SimulatedQpu {
    /// A flawless chip of the family's full size.
    pub fn new(chip: Chip) -> Self {
        Self::on(Graph::flawless(chip.full_size()))
    }

    pub fn on(graph: Graph) -> Self {
        let chip = graph.lattice().chip;
        let max_bias = match chip {
            Chip::Chimera => 2.0,
            Chip::Pegasus => 4.0,
            Chip::Zephyr => 6.0,
        };
        let properties = Properties {
            name: format!("simulated {chip}"),
            simulated: true,
            graph,
            max_bias,
            max_coupling: 1.0,
            timing: Timing::typical(chip),
        };
        Self { limits: Limits::typical(&properties), properties }
    }

    /// With another chip's graph, timing and limits.
    pub(crate) fn like(qpu: &dyn Qpu) -> Self {
        Self { limits: qpu.limits(), ..qpu.properties().clone().into() }
    }
}

impl From<Properties> for SimulatedQpu {
    fn from(properties: Properties) -> Self {
        Self {
            limits: Limits::typical(&properties),
            properties: Properties { simulated: true, ..properties },
        }
    }
}

impl Qpu for SimulatedQpu {
    fn properties(&self) -> &Properties {
        &self.properties
    }

    fn limits(&self) -> Limits {
        self.limits.clone()
    }

    fn anneal(&mut self, request: &Request, random: Random, interrupt: &Interrupt) -> Result<Samples, Halt> {
        let sweeps = (SWEEPS_PER_MICROSECOND * request.anneal_microseconds).clamp(8.0, 2000.0) as usize;
        let schedule: Vec<f32> = (0..sweeps)
            .map(|sweep| HOT * libm::powf(COLD / HOT, sweep as f32 / (sweeps - 1) as f32))
            .collect();
        let states = landscape(request.problem).anneal(
            &schedule,
            request.reads,
            &mut Meter::new(random, interrupt),
        )?;
        let access_seconds =
            self.properties.timing.access_seconds(states.rows(), request.reads, request.anneal_microseconds);
        Ok(Samples { states, occurrences: vec![1; request.reads], access_seconds })
    }
}

/// The same energy over 0 and 1, with s = 2x − 1.
fn landscape(problem: &Ising) -> Landscape {
    let qubits = problem.qubits();
    let mut linear: Vec<f64> = problem.biases.values().map(|bias| 2.0 * bias).collect();
    let mut couplings = Vec::with_capacity(problem.couplings.len());
    for (ends, coupling) in &problem.couplings {
        let ends = ends.map(|qubit| qubits.partition_point(|&other| other < qubit));
        ends.iter().for_each(|&end| linear[end] -= 2.0 * coupling);
        couplings.push((ends, 4.0 * *coupling as f32));
    }
    Landscape::new(linear.into_iter().map(|weight| weight as f32).collect(), couplings.into_iter())
}
