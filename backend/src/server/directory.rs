//! Asking D-Wave which solvers a token may use.

use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use secrecy::SecretString;
use shared::api::SolverOffer;
use tokio::sync::{Mutex, Semaphore};

use super::refusal::Refusal;
use crate::dwave::{Client, Fault, Profile, Solver};

/// How long D-Wave lets a solver's status be cached.
const FRESH: Duration = Duration::from_secs(300);
const MAX_WAIT: Duration = Duration::from_secs(10);

pub(super) struct Directory {
    profile: Profile,
    /// The list for the server's own token.
    cache: Mutex<Option<(Instant, Vec<SolverOffer>)>>,
    /// Each question to D-Wave takes two threads.
    questions: Arc<Semaphore>,
}

impl Directory {
    pub fn new(profile: Profile) -> Self {
        Self { profile, cache: Mutex::default(), questions: Arc::new(Semaphore::new(16)) }
    }

    /// Whether the server has one of its own.
    pub fn has_token(&self) -> bool {
        self.profile.config.token.is_some()
    }

    /// Those of the server's own token.
    pub async fn own(&self) -> Result<Vec<SolverOffer>, Refusal> {
        let mut cache = self.cache.lock().await;
        if let Some((_, solvers)) = cache.as_ref().filter(|(at, _)| at.elapsed() < FRESH) {
            return Ok(solvers.clone());
        }
        let (asked, solvers) = (Instant::now(), self.ask(self.profile.config.token.clone()).await?);
        *cache = Some((asked, solvers.clone()));
        Ok(solvers)
    }

    /// It costs nothing, so it also serves to try a token.
    pub async fn ask(&self, token: Option<SecretString>) -> Result<Vec<SolverOffer>, Refusal> {
        let mut profile = self.profile.clone();
        (profile.config.token, profile.config.deadline, profile.config.request_timeout) =
            (token, MAX_WAIT, MAX_WAIT);
        let turn = self.questions.clone().acquire_owned().await;
        let asking = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            Client::open(&profile)?.solvers(&|| false)
        });
        match asking.await.map_err(Refusal::unexpected)? {
            Ok(solvers) => Ok(solvers.iter().map(Solver::offer).collect()),
            Err(fault) => Err(Refusal::new(
                if fault == Fault::BadToken || fault.is_forbidden() {
                    StatusCode::FORBIDDEN
                } else {
                    StatusCode::BAD_GATEWAY
                },
                fault.to_string(),
            )),
        }
    }
}
