//! The three figures that say whether a network found anything. The error rate cannot: on sparse
//! data, the empty network has a low one.

use std::fmt;

use crate::data::cost::{Fit, subset_bits};
use crate::data::limits;
use crate::data::network::Network;
use crate::data::text::{counted, share};

/// A network's size says something about the data only if it explains this share of the ones.
const SUBSTANTIAL: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    pub fit: Fit,
    /// The share of the ones that the network covers.
    pub explained: f64,
    /// The share of the covered cells that are ones, if it covers any.
    pub precision: Option<f64>,
    /// The bits that name the data with the network, over those without one.
    pub description: f64,
    /// The input's cells for each of the network's, unless the network has not earned the boast.
    pub compression: Option<f64>,
}

impl Verdict {
    pub fn new(network: &Network, fit: Fit, known: u64) -> Self {
        let explained = fit.explained() as f64 / fit.ones.max(1) as f64;
        let description = network.description_bits(&fit, known) / subset_bits(fit.ones, known).max(1.0);
        let compression = limits::cells(&network.shape()) as f64 / network.bits() as f64;
        Self {
            fit,
            explained,
            precision: (fit.covered() > 0).then(|| fit.explained() as f64 / fit.covered() as f64),
            description,
            compression: (explained >= SUBSTANTIAL && description < 1.0).then_some(compression),
        }
    }

    /// What a reader must not overlook, as a sentence.
    pub fn warning(&self) -> Option<String> {
        match self.fit {
            Fit { ones: 0, .. } => Some("The data has no ones, so there is nothing to explain.".into()),
            fit if fit.explained() == 0 => {
                Some(format!("The network explains nothing: it covers none of the {}.", counted(fit.ones, "one")))
            }
            // An exact network restates the data, and claims nothing that could be chance.
            fit if self.description >= 1.0 && fit.errors() > 0 => {
                Some("The network describes the data no more briefly than no network, so its patterns may be chance.".into())
            }
            _ => None,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let warning = self.warning();
        let Some(precision) = self.precision.filter(|_| self.fit.explained() > 0) else {
            return formatter.write_str(&warning.unwrap_or_default());
        };
        write!(
            formatter,
            "Explains {} of the {}; {} of the covered cells are ones; the description is {} of that with no network.",
            share(self.explained),
            counted(self.fit.ones, "one"),
            share(precision),
            share(self.description)
        )?;
        warning.map_or(Ok(()), |warning| write!(formatter, " {warning}"))
    }
}
