//! D-Wave's model of the QPU time that a call is charged.

use super::Chip;

/// All times are in microseconds.
#[derive(Clone, Debug, PartialEq)]
pub struct Timing {
    /// With the pause that follows it.
    pub programming: f64,
    pub delay_per_read: f64,
    /// Points of readout time against the qubits used, joined by straight lines.
    pub readout: Vec<[f64; 2]>,
    /// Whether both coordinates of those points are logarithms to base 10.
    pub logarithmic: bool,
}

impl Timing {
    /// From a recorded call on a 2000Q, and from D-Wave's figures for Advantage_system4 and
    /// Advantage2_system1.
    pub fn typical(chip: Chip) -> Self {
        let (programming, delay_per_read, [least, most], qubits) = match chip {
            Chip::Chimera => (9_400.0, 21.0, [274.0, 274.0], 2048.0),
            Chip::Pegasus => (15_100.0, 20.5, [17.0, 235.0], 5627.0),
            Chip::Zephyr => (34_600.0, 60.6, [17.0, 101.0], 4577.0),
        };
        let readout = vec![[0.0, libm::log10(least)], [libm::log10(qubits), libm::log10(most)]];
        Self { programming, delay_per_read, readout, logarithmic: true }
    }

    pub fn access_seconds(&self, qubits: usize, reads: usize, anneal: f64) -> f64 {
        self.parts(qubits, reads, anneal).iter().sum()
    }

    /// The seconds of programming, annealing, reading out, and pausing between reads.
    pub(super) fn parts(&self, qubits: usize, reads: usize, anneal: f64) -> [f64; 4] {
        let readout = match self.logarithmic {
            true => libm::exp10(self.interpolate(libm::log10(qubits.max(1) as f64))),
            false => self.interpolate(qubits as f64),
        };
        let [annealing, reading, pausing] =
            [anneal, readout, self.delay_per_read].map(|each| reads as f64 * each);
        [self.programming, annealing, reading, pausing].map(|microseconds| microseconds / 1e6)
    }

    fn interpolate(&self, x: f64) -> f64 {
        let after = self.readout.partition_point(|point| point[0] < x);
        match (after.checked_sub(1).map(|before| self.readout[before]), self.readout.get(after).copied()) {
            (Some([x0, y0]), Some([x1, y1])) => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
            (one, other) => one.or(other).map_or(0.0, |[_, y]| y),
        }
    }
}
