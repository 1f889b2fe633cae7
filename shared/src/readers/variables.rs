//! Choosing among the arrays or the sheets of one file.

use super::lookup::find;
use super::{Reader, Remark, refuse};
use crate::data::Data;
use crate::data::text::quoted;

/// The other variables that a notice names.
const OFFERED: usize = 3;

/// An array or sheet that a file offers.
pub(super) struct Variable {
    pub name: String,
    pub shape: Vec<usize>,
}

impl Reader {
    /// Reads the variable that the user chose, or else the largest that is a Boolean tensor.
    pub(super) fn choose(
        &mut self,
        variables: &[Variable],
        mut read: impl FnMut(&mut Self, usize) -> Result<Data<'static>, Remark>,
    ) -> Result<Data<'static>, Remark> {
        let names: Vec<String> = variables.iter().map(|variable| variable.name.clone()).collect();
        // In a zip of several files, the user's choice was of the file.
        let is_open = !std::mem::replace(&mut self.chose_variable, true);
        let wanted = self.recipe.variable.clone().filter(|_| is_open);
        if is_open {
            self.notes.variables.clone_from(&names);
        }
        let mut candidates: Vec<usize> = match &wanted {
            Some(wanted) => vec![find("variable", wanted, &names)?],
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
        let (before, mut first_failure) = (self.notes.clone(), None);
        for candidate in candidates {
            let name = quoted(&variables[candidate].name);
            match read(self, candidate) {
                Ok(dataset) => {
                    if variables.len() > 1 && wanted.is_none() {
                        let notice = Remark::new(format!(
                            "Read {name}, the likeliest of {} in the file.",
                            names.len()
                        ))
                        .see("--variable");
                        let others = names.iter().filter(|&other| is_open && *other != names[candidate]);
                        self.notice(
                            others.take(OFFERED).fold(notice, |notice, other| notice.offer_variable(other)),
                        );
                    }
                    return Ok(dataset);
                }
                Err(refusal) => {
                    let notes = std::mem::replace(&mut self.notes, before.clone());
                    first_failure.get_or_insert((refusal.after(&format!("in {name}, ")), notes));
                }
            }
        }
        let Some((refusal, notes)) = first_failure else { refuse!("the file is empty of numeric arrays") };
        self.notes = notes;
        Err(refusal)
    }
}
