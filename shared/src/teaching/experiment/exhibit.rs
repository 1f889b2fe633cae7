//! A sweep's outcomes as charts, beside what the paper measured and found.

use super::design::ALGORITHMS;
use super::evidence::{Evidence, mean, standard_error};
use super::findings::{Finding, Hearing};
use super::{Outcome, Study, Sweep, Trial, published};
use crate::data::network::Kind;
use crate::data::text::counted;
use crate::explain::figures::{Chart, Pen, Plot, Point, Series, Style};
use crate::settings::SolverKind;

const CITED: &str = "Pelofske et al.: Hier. Tucker, measured on a D-Wave 2000Q";

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Exhibit {
    /// Means in bands of one standard error, and the authors' means where they have any.
    pub plot: Plot,
    /// This run's means alone, each with its minimum and maximum.
    pub table: Chart,
    /// What a reader must know of this chart; it may be empty.
    pub note: String,
    pub findings: Vec<Finding>,
}

impl Exhibit {
    /// The table, and then the authors' means.
    pub fn csv(&self) -> Vec<u8> {
        let Plot { chart, pens, .. } = &self.plot;
        let mut table = Chart { y_label: chart.y_label.clone(), ..self.table.clone() };
        let cited = chart.series.iter().zip(pens).filter(|&(_, &pen)| pen == Pen::Cited);
        table.series.extend(cited.map(|(series, _)| series.clone()));
        table.csv()
    }
}

/// What a chart shows.
#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Errors,
    Time,
}

impl Sweep {
    /// The [tables](Exhibit::table) of [`Self::exhibits`].
    pub fn charts(&self, outcomes: &[Outcome]) -> Vec<Chart> {
        self.exhibits(outcomes).into_iter().map(|exhibit| exhibit.table).collect()
    }

    /// Error rate and time, for each level of noise that has outcomes. The charts of one measure share a scale.
    pub fn exhibits(&self, outcomes: &[Outcome]) -> Vec<Exhibit> {
        let trials = self.trials();
        let errors = &Evidence::new(&trials, outcomes, |own| {
            Some(100.0 * own.errors as f64 / own.cells.max(1) as f64)
        });
        let qpu_seconds = &Evidence::new(&trials, outcomes, |own| own.qpu_seconds);
        let seconds = &Evidence::new(&trials, outcomes, |own| own.qpu_seconds.or(Some(own.seconds)));
        let mut exhibits = Vec::new();
        for noisy in [false, true] {
            if errors.values(&|trial| trial.noisy == noisy).is_empty() {
                continue;
            }
            let points: Vec<&Trial> =
                trials.iter().filter(|own| (own.repeat, own.noisy) == (0, noisy)).collect();
            let is_simulated = self.solver != SolverKind::Dwave;
            let (study, is_finished) = (self.study, outcomes.len() >= trials.len());
            let hearing = Hearing { study, noisy, errors, qpu_seconds, seconds, is_simulated, is_finished };
            exhibits.push(self.exhibit(Measure::Errors, &points, errors, hearing.about_errors()));
            exhibits.push(self.exhibit(Measure::Time, &points, seconds, hearing.about_time()));
        }
        if let [errors, time, noisy_errors, noisy_time] = &mut exhibits[..] {
            for (one, other) in [(errors, noisy_errors), (time, noisy_time)] {
                (one.plot.twin, other.plot.twin) =
                    (other.plot.chart.series.clone(), one.plot.chart.series.clone());
            }
        }
        exhibits
    }

    /// `points` has one trial for each point of each series.
    fn exhibit(
        &self,
        measure: Measure,
        points: &[&Trial],
        evidence: &Evidence,
        findings: Vec<Finding>,
    ) -> Exhibit {
        let extremes =
            |values: &[f64]| [f64::min, f64::max].map(|pick| values.iter().copied().fold(values[0], pick));
        let uncertainty =
            |values: &[f64]| [-1.0, 1.0].map(|side| mean(values) + side * standard_error(values));
        let table = self.chart(measure, points, evidence, extremes);
        let mut plot = Plot::from(self.chart(measure, points, evidence, uncertainty));
        let mut notes = Vec::new();
        if measure == Measure::Time {
            notes.extend(self.clocks().map(str::to_owned));
            notes.extend(drop_zeros(&mut plot.chart));
        }
        if let Some(series) = self.cited(measure, points) {
            plot.add(series, Pen::Cited);
            plot.chart.y_label = plot.chart.y_label.replace("(simulated)", "(ours simulated)");
            notes.push("The hollow points are the authors’ measurements, each the mean of three of their own tensors.".into());
        }
        Exhibit { plot, table, note: notes.join(" "), findings }
    }

    fn chart(
        &self,
        measure: Measure,
        points: &[&Trial],
        evidence: &Evidence,
        range: fn(&[f64]) -> [f64; 2],
    ) -> Chart {
        let mut series: Vec<Series> = Vec::new();
        for trial in points {
            let position =
                series.iter().position(|series| series.name == trial.series).unwrap_or_else(|| {
                    series.push(Series {
                        name: trial.series.into(),
                        style: self.style(),
                        points: Vec::new(),
                    });
                    series.len() - 1
                });
            let values = evidence
                .values(&|own| (own.x, own.noisy, own.series) == (trial.x, trial.noisy, trial.series));
            if !values.is_empty() {
                series[position].points.push(Point {
                    x: trial.x as f64,
                    y: mean(&values),
                    range: Some(range(&values)),
                });
            }
        }
        let setting = match points[0].noisy {
            _ if self.data_shape.is_some() => "on the data",
            true => "with noise",
            false => "without noise",
        };
        let (title, y_label) = match measure {
            Measure::Errors => ("Error rate", "Error rate (%)"),
            Measure::Time => ("Time", self.time_label()),
        };
        let by_algorithm = self.style() == Style::Dots;
        let x_label = if by_algorithm { "algorithm".into() } else { self.study.to_string() };
        Chart {
            categories: ALGORITHMS
                .iter()
                .filter(|_| by_algorithm)
                .map(|(name, ..)| name.to_string())
                .collect(),
            whole_x: true,
            logarithmic: measure == Measure::Time,
            ..Chart::new(&format!("{title} {setting}"), &x_label, y_label, series)
        }
    }

    /// The authors' means at the points of this sweep. Their QPU time is not set beside a processor's alone.
    fn cited(&self, measure: Measure, points: &[&Trial]) -> Option<Series> {
        let is_comparable = |trial: &&&Trial| {
            trial.settings.network == Kind::Ht
                && (measure == Measure::Errors || trial.settings.solver.uses_qpu())
        };
        let point = |trial: &&Trial| {
            let means = published::mean(&trial.shape, trial.rank, trial.noisy)?;
            Some(Point::new(trial.x as f64, means[measure as usize]))
        };
        let mut points: Vec<Point> = points.iter().filter(is_comparable).filter_map(point).collect();
        points.dedup();
        let series = Series { name: CITED.into(), style: self.style(), points };
        (self.data_shape.is_none() && !series.points.is_empty()).then_some(series)
    }

    fn style(&self) -> Style {
        if matches!(self.study, Study::Solvers | Study::Strategies) { Style::Dots } else { Style::Line }
    }

    fn time_label(&self) -> &'static str {
        match (self.study, self.solver) {
            (Study::Solvers, SolverKind::Dwave) => "Seconds (the QPU's: access time)",
            (Study::Solvers, _) => "Seconds (the QPU's: simulated)",
            (_, SolverKind::QpuSim) => "QPU seconds (simulated)",
            (_, SolverKind::Dwave) => "QPU seconds",
            _ => "Seconds",
        }
    }

    fn clocks(&self) -> Option<&'static str> {
        match (self.study, self.solver) {
            (_, SolverKind::Dwave) => None,
            (Study::Solvers, _) => Some(
                "The simulated QPU’s time is modelled, from D-Wave’s timings. The other solvers’ is measured here, for the whole run.",
            ),
            (_, SolverKind::QpuSim) => Some(
                "This run’s QPU seconds (simulated) are modelled, from D-Wave’s timings: no chip was used.",
            ),
            _ => None,
        }
    }
}

/// A logarithmic axis has no place for the trials that made no call. Returns a note of them.
fn drop_zeros(chart: &mut Chart) -> Option<String> {
    let count = |chart: &Chart| chart.series.iter().map(|series| series.points.len() as u64).sum::<u64>();
    let before = count(chart);
    chart.series.iter_mut().for_each(|series| series.points.retain(|point| point.y > 0.0));
    let dropped = before - count(chart);
    (dropped > 0).then(|| {
        format!("Not drawn: {} of 0 seconds, where no trial made a call.", counted(dropped, "point"))
    })
}
