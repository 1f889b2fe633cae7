//! The charts of a result.

use super::{Chart, Style};
use crate::data::cost::subset_bits;
use crate::result::{Document, RankTrial, TracePoint};

impl Chart {
    pub fn errors_over_time(trace: &[TracePoint]) -> Self {
        let (unit, scale) = if trace.last().is_none_or(|last| last.seconds < 1.0) {
            ("Milliseconds", 1000.0)
        } else {
            ("Seconds", 1.0)
        };
        let points = trace.iter().map(|point| (point.seconds * scale, point.errors as f64));
        Self {
            logarithmic: true,
            ..Self::single("Errors over the run", unit, "Errors", Style::Steps, points)
        }
    }

    /// `None` unless ranks were compared.
    pub fn errors_by_rank(document: &Document) -> Option<Self> {
        Self::by_rank(document, "Errors against rank", "Errors", |trial| trial.errors as f64)
    }

    /// What the ranks were compared by, if they were.
    pub fn description_by_rank(document: &Document) -> Option<Self> {
        let input = document.input.as_ref().filter(|_| document.ranks.len() > 1)?;
        let nothing = subset_bits(input.ones, input.known).max(1.0);
        let percent = |trial: &RankTrial| 100.0 * trial.description_bits / nothing;
        Self::by_rank(document, "Description against rank", "% of that with no network", percent)
    }

    fn by_rank(
        document: &Document,
        title: &str,
        y_label: &str,
        y: impl Fn(&RankTrial) -> f64,
    ) -> Option<Self> {
        let mark = Some((document.suggested_rank()?.rank.min(1000) as f64, "suggested".into()));
        let points = document.ranks.iter().map(|trial| (trial.rank as f64, y(trial)));
        let style = Style::for_points(document.ranks.len());
        Some(Self { whole_x: true, mark, ..Self::single(title, "Rank", y_label, style, points) })
    }
}
