//! Binary arrays: NumPy's and MATLAB's.

mod mat;
mod npy;
mod npz;
mod numbers;

pub(super) use mat::is_mat;

use super::options::find;
use super::{Data, Reader, Refusal, quoted, refuse};

/// An array or sheet that a file offers.
pub(super) struct Variable {
    pub name: String,
    pub shape: Vec<usize>,
}

impl Reader<'_> {
    /// Reads the variable that the user chose, or else the largest that is a Boolean tensor.
    pub(super) fn choose(
        &mut self,
        variables: &[Variable],
        mut read: impl FnMut(&mut Self, usize) -> Result<Data<'static>, Refusal>,
    ) -> Result<Data<'static>, Refusal> {
        self.findings.variables = variables.iter().map(|variable| variable.name.clone()).collect();
        let mut candidates: Vec<usize> = match &self.options.variable {
            Some(wanted) => vec![find("variable", wanted, &self.findings.variables)?],
            None => (0..variables.len()).collect(),
        };
        // MATLAB gives a vector two dimensions, one of them of size 1.
        let merit = |shape: &[usize]| {
            (
                shape.iter().filter(|&&size| size > 1).count() > 1,
                shape.iter().map(|&size| size as f64).product::<f64>() as u64,
            )
        };
        candidates.sort_by_key(|&candidate| std::cmp::Reverse(merit(&variables[candidate].shape)));
        let is_tensor = |candidate: usize| merit(&variables[candidate].shape).0;
        if candidates.first().is_some_and(|&best| is_tensor(best)) {
            candidates.retain(|&candidate| is_tensor(candidate));
        }
        let (before, mut first_failure) = (self.findings.clone(), None);
        for candidate in candidates {
            let name = quoted(&variables[candidate].name);
            match read(self, candidate) {
                Ok(dataset) => {
                    if variables.len() > 1 && self.options.variable.is_none() {
                        self.notice(format!("Read {name}, the largest Boolean one of {} in the file; --variable chooses another.", variables.len()));
                    }
                    return Ok(dataset);
                }
                Err(refusal) => {
                    let findings = std::mem::replace(&mut self.findings, before.clone());
                    first_failure.get_or_insert((format!("in {name}, {refusal}"), findings));
                }
            }
        }
        let Some((message, findings)) = first_failure else { refuse!("the file is empty of numeric arrays") };
        self.findings = findings;
        Err(Refusal(message))
    }
}
