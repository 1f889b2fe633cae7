//! The tasks that keep every core busy.

use frontend::{Lists, Reply};
use js_sys::Array;
use shared::formats::Data;
use shared::predict::Forecast;
use shared::run::Ending;
use shared::{Control, Estimator};

use crate::pool::Team;
use crate::port::post;
use crate::reporter;

/// The rows of a table on the page. Its CSV has more.
const GUESSES: usize = 20;
/// Somebody is waiting, so a forecast has its fewest chains.
const FORECAST_EFFORT: f64 = 0.25;
const CHAINS: usize = 4;
/// What reading takes, for each byte of a file.
const READING: u64 = 3;

pub enum Role {
    /// With the request to pass on, and the size of its file.
    Leader {
        message: Array,
        cores: usize,
        file: u64,
    },
    Helper(Team),
}

impl Role {
    async fn team(self, estimator: &Estimator, data: &Data<'_>, most: usize) -> (Option<Team>, bool) {
        match self {
            Self::Leader { message, cores, file } => {
                let workers = estimator.workers(data, READING * file).min(cores).min(most);
                (Team::recruit(&message, workers).await, true)
            }
            Self::Helper(team) => (Some(team), false),
        }
    }
}

pub async fn solve(estimator: Estimator, data: &Data<'_>, role: Role) -> Result<(Reply, Vec<u8>), String> {
    let (team, leads) = role.team(&estimator, data, usize::MAX).await;
    if let Some(team) = team {
        let control = team.timing(if leads { reporter::control() } else { Control::new() });
        let fitted = estimator.fit_in(Some(&team), data, control).await?;
        if !leads || !team.is_broken() || *fitted.ending() == Ending::TimeLimit {
            return Ok((Reply::Bytes, if leads { fitted.to_json().into() } else { Vec::new() }));
        }
    }
    Ok((Reply::Bytes, estimator.fit_with(data, reporter::control())?.to_json().into()))
}

pub async fn predict(data: &Data<'_>, role: Role) -> Result<(Reply, Vec<u8>), String> {
    let control = || Control::new().on_progress(|progress, _| post(&Reply::Drawn(progress.fraction), &[]));
    let estimator = Estimator::new().effort(FORECAST_EFFORT);
    let (team, leads) = role.team(&estimator, data, CHAINS).await;
    let mut forecast = estimator.forecast_in(team.as_ref().map(|team| team as _), data, control()).await?;
    if !leads {
        return Ok((Reply::Bytes, Vec::new()));
    }
    if team.is_some_and(|team| team.is_broken()) {
        forecast = estimator.forecast(data, control())?;
    }
    let mut likeliest = forecast.likeliest(Forecast::LISTED);
    let csv = forecast.csv(&likeliest);
    likeliest.truncate(GUESSES);
    let lists =
        Lists { networks: forecast.networks(), likeliest, surprising: forecast.most_surprising(GUESSES) };
    Ok((Reply::Lists(lists), csv))
}
