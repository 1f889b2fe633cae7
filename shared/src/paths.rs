//! The public paths. Programs depend on them, so they stay wherever an item's file moves.

#![allow(deprecated)]

pub use crate::columns::{qpu, qubo, solve};
pub use crate::data::{bits, cost, limits, random, sparse, text};
#[cfg(feature = "figures")]
pub use crate::explain::figures;
pub use crate::explain::{citation, link, review, story};
pub use crate::result::{matching, tiling};
pub use crate::teaching::{experiment, lesson, samples};

/// Boolean matrix factorization, step by step.
pub mod factor {
    pub use crate::columns::factor::*;

    /// Algorithms 2 and 3 of the paper.
    pub mod paper {
        pub use crate::search::paper::alternation::{factorize, without_solver};
        pub use crate::settings::Constants;
    }

    /// The search that breeds factorizations.
    pub mod search {
        pub use crate::search::population::MatrixSearch;
    }
}

/// Bytes to data, and a result to bytes.
pub mod formats {
    pub use crate::data::recipe::*;
    pub use crate::data::{Data, Dataset, Mode};
    pub use crate::deprecated::formats::*;
    pub use crate::explain::export;
    pub use crate::readers::*;
}

/// What a network covers, and slices through it.
pub mod insight {
    pub use crate::data::Reconstruction;
    pub use crate::deprecated::insight::*;
    pub use crate::explain::insight::*;
}

/// Tensor networks and their topologies.
pub mod network {
    pub use crate::data::network::*;
    pub use crate::search::paper::top_down;

    /// Refining a whole network against the input.
    pub mod refine {
        pub use crate::deprecated::refine::{Refinement, begin, begin_in_lockstep};
    }
}

/// Scores of cells, from many networks.
pub mod predict {
    pub use crate::deprecated::predict::Sampling;
    pub use crate::forecast::{Forecast, Guess};
}

/// The settings of a run, its progress, and its result, as they are stored and sent.
pub mod run {
    pub use crate::deprecated::run::*;
    pub use crate::estimator::Estimate;
    pub use crate::result::{
        Admission, Annotations, ByTotals, Candidate, Comparison, Document, Ending, FORMAT, Group, Groups,
        Holdout, Input, LATEST_FORMAT, PatternRecord, Progress, RankTrial, Report, Revision, TracePoint,
        Verdict,
    };
    pub use crate::settings::{
        Aim, Keep, Limits, ModeOrder, Model, Objective, Rank, Ranks, Request, Settings, Share, SolverKind,
        Strategy, Weight,
    };
}
