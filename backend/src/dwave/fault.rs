/// What can go wrong with D-Wave, each with what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error(
        "there is no D-Wave API token; set DWAVE_API_TOKEN, put one in dwave.conf, or use the solver qpu-sim"
    )]
    NoToken,
    #[error("the D-Wave configuration cannot be used: {0}")]
    Configuration(String),
    #[error("D-Wave did not accept the API token; check it in your Leap dashboard")]
    BadToken,
    #[error(
        "the D-Wave account's quota of solver time is spent; wait for it to renew, or use the solver qpu-sim"
    )]
    Quota,
    #[error("the D-Wave solver is offline; choose another, or try later")]
    Offline,
    #[error("no D-Wave QPU matches {wanted}; on offer: {offered}")]
    NoSolver { wanted: String, offered: String },
    #[error("the D-Wave solver's working graph changed during the run; run again to embed on the new one")]
    GraphChanged,
    #[error("one call would run longer than D-Wave allows; lower the reads or the annealing time")]
    TooLong,
    #[error("D-Wave gave no answer within {0} seconds; try later")]
    Deadline(u64),
    #[error("D-Wave cannot be reached: {0}")]
    Unreachable(String),
    #[error("D-Wave refused the problem: {0}")]
    Refused(String),
    #[error("D-Wave's reply cannot be read: {0}")]
    Malformed(String),
    #[error("the job's record of D-Wave calls cannot be used: {0}")]
    Journal(String),
    #[error("the run was cancelled")]
    Interrupted,
}

const FORBIDDEN: &str = "(status 403)";

impl Fault {
    /// D-Wave tells some faults apart only by their wording.
    pub fn from_refusal(code: u16, message: &str) -> Self {
        let says = |words: &str| message.to_lowercase().contains(words);
        match code {
            _ if says("insufficient remaining solver access time") => Self::Quota,
            _ if says("solver is offline") => Self::Offline,
            _ if says("upper limit on user-specified timing") => Self::TooLong,
            401 => Self::BadToken,
            // It may be for the token's rights, or for a parameter that the solver lacks.
            403 => Self::Refused(format!("{} {FORBIDDEN}", shared::text::shortened(message, 200))),
            _ => Self::Refused(shared::text::shortened(message, 200)),
        }
    }

    pub(crate) fn is_forbidden(&self) -> bool {
        matches!(self, Self::Refused(reason) if reason.ends_with(FORBIDDEN))
    }

    /// Whether the words of a run's failure put it down to the token. A run keeps only the words.
    pub(crate) fn blames_token(words: &str) -> bool {
        [Self::BadToken, Self::NoToken].iter().any(|fault| words.contains(&fault.to_string()))
            || words.contains(FORBIDDEN) && words.to_lowercase().contains("token")
    }

    /// Whether the user's own settings are the cause.
    pub fn is_users(&self) -> bool {
        matches!(
            self,
            Self::NoToken | Self::Configuration(_) | Self::BadToken | Self::NoSolver { .. } | Self::TooLong
        )
    }
}
