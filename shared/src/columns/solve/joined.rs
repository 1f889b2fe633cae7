use super::{Halt, Meter, Method, Sampler};
use crate::columns::qubo::{Coupling, Qubo};
use crate::data::bits::BitMatrix;

/// The problems that the paper packs on its chip.
const PROBLEMS: usize = 255;

/// Hands a classical sampler many QUBOs as one, which is the paper's "parallel" baseline.
pub struct Joined<S>(pub S);

impl<S: Sampler> Sampler for Joined<S> {
    fn method(&self) -> Method {
        self.0.method()
    }

    fn capacity(&self) -> usize {
        PROBLEMS
    }

    fn sample(&mut self, qubos: &[Qubo], meter: &mut Meter) -> Result<Vec<BitMatrix>, Halt> {
        let mut joined = Qubo { subsets: Vec::new(), offset: 0, linear: Vec::new(), couplings: Vec::new() };
        let mut rows = Vec::new();
        for qubo in qubos {
            let first = joined.variables();
            joined.linear.extend(&qubo.linear);
            joined.couplings.extend(
                qubo.couplings
                    .iter()
                    .map(|coupling| Coupling { ends: coupling.ends.map(|end| first + end), ..*coupling }),
            );
            rows.push(Vec::from_iter(first..joined.variables()));
        }
        let reads = self.0.sample(&[joined], meter)?.swap_remove(0);
        Ok(rows.iter().map(|rows| reads.select_rows(rows)).collect())
    }
}
