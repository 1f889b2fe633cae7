//! The charts of a result.

use super::{Chart, Style};
use crate::cost::subset_bits;
use crate::qpu::QpuLog;
use crate::run::{Document, RankTrial, TracePoint};

/// More points than this are drawn without a marker each.
const MAX_MARKERS: usize = 60;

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
        let style = if document.ranks.len() > MAX_MARKERS { Style::Steps } else { Style::Line };
        Some(Self { whole_x: true, mark, ..Self::single(title, "Rank", y_label, style, points) })
    }

    /// Time per call, time in total, and errors against time.
    pub fn of_qpu(qpu: &QpuLog, trace: &[TracePoint]) -> [Self; 3] {
        let note = if qpu.simulated { " (simulated)" } else { "" };
        let (seconds, title) = (format!("QPU seconds{note}"), |title: &str| format!("{title}{note}"));
        let calls =
            || qpu.log.iter().enumerate().map(|(index, call)| ((index + 1) as f64, call.access_seconds));
        let totals = calls().scan(0.0, |total, (call, seconds)| {
            *total += seconds;
            Some((call, *total))
        });
        let style = if qpu.log.len() > MAX_MARKERS { Style::Steps } else { Style::Line };
        let each = Self::single(
            &title("QPU time per call"),
            "Call",
            &format!("Milliseconds{note}"),
            style,
            calls().map(|(call, seconds)| (call, 1000.0 * seconds)),
        );
        let errors = trace.iter().map(|point| (point.qpu_seconds, point.errors as f64));
        [
            Self { whole_x: true, ..each },
            Self {
                whole_x: true,
                ..Self::single(&title("QPU time in total"), "Call", &seconds, style, totals)
            },
            Self {
                logarithmic: true,
                ..Self::single(&title("Errors against QPU time"), &seconds, "Errors", Style::Steps, errors)
            },
        ]
    }
}
