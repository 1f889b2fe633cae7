use serde::{Deserialize, Serialize};

/// The constants of Algorithm 3.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Constants {
    /// `N_states`
    pub random_starts: usize,
    /// `Rand_dur`: the iterations that each random start gets.
    pub start_iterations: usize,
    /// `L_c`: iterations without a new minimum before stopping.
    pub patience: usize,
    /// `L_h`
    pub max_iterations: usize,
}

impl Default for Constants {
    fn default() -> Self {
        Self { random_starts: 20, start_iterations: 2, patience: 10, max_iterations: 100 }
    }
}
