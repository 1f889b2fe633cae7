//! The chance that a cell is a one.

use ndarray::ArrayD;

use super::{AsData, Control, Estimator, Fitted};
use crate::columns::solve::{Pool, alone};
use crate::data::{Data, Error};
use crate::forecast::{Drawing, Forecast};
use crate::result::{Progress, TracePoint};

/// The share of a time limit that goes to drawing networks. The rest is for scoring the cells.
const DRAWING: f64 = 0.8;

impl Estimator {
    /// Draws many networks, whose mean scores any cell, as `boolweave predict` does. Of the settings, it
    /// reads the seed, the effort and the time limit.
    pub fn forecast<'a>(&self, data: &'a Data<'a>, control: Control) -> Result<Forecast<'a>, Error> {
        alone(self.forecast_in(None, data, control))
    }

    /// As [`forecast`](Self::forecast), in a pool as for [`fit_in`](Self::fit_in).
    pub async fn forecast_in<'a>(
        &self,
        pool: Option<&dyn Pool>,
        data: &'a Data<'a>,
        control: Control<'_>,
    ) -> Result<Forecast<'a>, Error> {
        self.settings.validate_search().map_err(Error::Settings)?;
        let Control { threads, clock, cancelled, mut on_progress, .. } = control;
        let (limit, seconds) = (self.settings.time_limit, clock.start(self.settings.time_limit));
        let spent = || limit.map_or(0.0, |limit| seconds() / (DRAWING * limit));
        let drawing = Drawing {
            seed: self.settings.seed,
            threads,
            pool,
            effort: limit.map_or(self.settings.effort, |_| f64::INFINITY),
            interrupt: &|| cancelled() || spent() >= 1.0,
        };
        Forecast::draw(data, &drawing, &mut |fraction| {
            let point = TracePoint { seconds: seconds(), work: 0, qpu_seconds: 0.0, errors: 0 };
            let fraction = fraction.max(spent()).min(1.0);
            on_progress(&Progress { fraction, stage: "Drawing networks".into(), point }, None);
        })
        .await
    }
}

impl Fitted {
    /// For each cell of the result's data, in the result's order, the chance from 0 to 1 that it is a one.
    ///
    /// One network says only yes or no. So this is the [`Estimator::forecast`] of that data at this result's seed.
    pub fn scores(&self, data: &impl AsData) -> Result<ArrayD<f32>, Error> {
        Forecast::check_array(&self.network().shape()).map_err(Error::TooLarge)?;
        self.with_forecast(data, |forecast| forecast.scores())
    }

    /// As [`scores`](Self::scores), for some cells of a tensor of any size. Each has an index for every mode.
    pub fn scores_at(&self, data: &impl AsData, cells: &[impl AsRef<[usize]>]) -> Result<Vec<f32>, Error> {
        self.with_forecast(data, |forecast| cells.iter().map(|cell| forecast.score(cell.as_ref())).collect())
    }

    fn with_forecast<T>(
        &self,
        data: &impl AsData,
        read: impl FnOnce(&Forecast) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let data = data.as_data()?;
        let alignment = self.report().document.align(&data).map_err(Error::Mismatch)?;
        let seed = self.report().asked().map_or(0, |request| request.settings.seed);
        read(&Estimator::new().seed(seed).forecast(alignment.or(&data), Control::new())?)
    }
}
