//! The `qp` format of problems and answers.

use base64::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use shared::bits::BitMatrix;
use shared::qpu::{Ising, Samples};

use super::Fault;

/// What marks a qubit as unused, bit for bit.
const NAN: u64 = 0x7ff8_0000_0000_0000;

/// A problem's `data`, for a solver that lists these qubits and couplers in this order. Every
/// coupler between two used qubits gets a value, even if they belong to different problems.
pub fn encode(problem: &Ising, qubits: &[usize], couplers: &[[usize; 2]]) -> Value {
    let biases = qubits.iter().map(|qubit| problem.biases.get(qubit).map_or(NAN, |bias| bias.to_bits()));
    let used = couplers.iter().filter(|ends| ends.iter().all(|end| problem.biases.contains_key(end)));
    let couplings = used
        .map(|&[a, b]| problem.couplings.get(&[a.min(b), a.max(b)]).map_or(0, |coupling| coupling.to_bits()));
    let pack = |values: &mut dyn Iterator<Item = u64>| {
        BASE64_STANDARD.encode(values.flat_map(u64::to_le_bytes).collect::<Vec<_>>())
    };
    json!({"format": "qp", "lin": pack(&mut { biases }), "quad": pack(&mut { couplings }), "offset": 0})
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Answer {
    active_variables: String,
    solutions: String,
    energies: String,
    /// Absent in raw mode.
    num_occurrences: Option<String>,
    timing: Timing,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Timing {
    /// In microseconds.
    qpu_access_time: f64,
}

impl Answer {
    pub fn energies(&self) -> Result<Vec<f64>, Fault> {
        unpack(&self.energies, f64::from_le_bytes)
    }

    /// The states of `qubits`, in that order.
    pub fn samples(&self, qubits: &[usize]) -> Result<Samples, Fault> {
        let (active, solutions) = (
            unpack(&self.active_variables, u32::from_le_bytes)?,
            unpack(&self.solutions, u8::from_le_bytes)?,
        );
        let (rows, width) = (self.energies()?.len(), active.len().div_ceil(8));
        let occurrences = self
            .num_occurrences
            .as_ref()
            .map_or(Ok(vec![1; rows]), |counts| unpack(counts, u32::from_le_bytes))?;
        let access_seconds = self.timing.qpu_access_time / 1e6;
        if rows == 0 || solutions.len() != rows * width || occurrences.len() != rows || access_seconds < 0.0 {
            return Err(Fault::Malformed("the answer's parts do not fit together".into()));
        }
        let positions: std::collections::HashMap<usize, usize> =
            active.iter().enumerate().map(|(position, &qubit)| (qubit as usize, position)).collect();
        let positions: Option<Vec<usize>> =
            qubits.iter().map(|qubit| positions.get(qubit).copied()).collect();
        let positions =
            positions.ok_or_else(|| Fault::Malformed("the answer lacks a qubit of the problem".into()))?;
        // The most significant bit comes first, although D-Wave's guide calls the order little-endian.
        let bit = |qubit: usize, row: usize| {
            solutions[row * width + positions[qubit] / 8] >> (7 - positions[qubit] % 8) & 1 == 1
        };
        Ok(Samples { states: BitMatrix::from_fn(qubits.len(), rows, bit), occurrences, access_seconds })
    }
}

fn unpack<T, const WIDTH: usize>(base64: &str, value: fn([u8; WIDTH]) -> T) -> Result<Vec<T>, Fault> {
    let bytes =
        BASE64_STANDARD.decode(base64).map_err(|_| Fault::Malformed("an array is not base64".into()))?;
    match bytes.as_chunks() {
        (values, []) => Ok(values.iter().copied().map(value).collect()),
        _ => Err(Fault::Malformed("an array is cut short".into())),
    }
}
