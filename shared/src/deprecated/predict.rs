//! Drawing networks without an estimator.

use crate::columns::solve::{Interrupt, alone};
use crate::data::Data;
use crate::forecast::{Drawing, Forecast};

/// How networks are drawn. The threads make no difference.
#[deprecated(note = "use `Estimator::forecast`")]
#[non_exhaustive]
pub struct Sampling<'a> {
    pub seed: u64,
    pub threads: usize,
    /// As a multiple of the default. At infinity it goes on until interrupted, or until more networks would add nothing.
    pub effort: f64,
    pub interrupt: &'a Interrupt<'a>,
    /// Hears how far it has come, from 0 to 1.
    pub progress: &'a dyn Fn(f64),
}

impl Default for Sampling<'_> {
    fn default() -> Self {
        Self { seed: 0, threads: 1, effort: 1.0, interrupt: &|| false, progress: &|_| {} }
    }
}

impl<'a> Forecast<'a> {
    #[deprecated(note = "use `Estimator::forecast`")]
    pub fn new(data: &'a Data<'a>, sampling: &Sampling) -> Result<Self, String> {
        let &Sampling { seed, threads, effort, interrupt, progress } = sampling;
        let drawing = Drawing { seed, threads, pool: None, effort, interrupt };
        Ok(alone(Self::draw(data, &drawing, &mut |fraction| progress(fraction)))?)
    }
}
