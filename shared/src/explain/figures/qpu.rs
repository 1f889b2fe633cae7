//! The charts of what a run did on its QPU.

use super::{Chart, Style};
use crate::columns::qpu::{Call, QpuLog, QpuUse};
use crate::data::limits::MAX_RANK;
use crate::data::text::{counted, duration, grouped};
use crate::result::{Report, TracePoint};
use crate::settings::Strategy;

const PARTS: [&str; 4] = ["Programming", "Annealing", "Reading out", "Pausing"];
const SPLITS: &str = "The paper’s strategy splits the tensor in two, and then each piece again. Every split adds errors of its own and none is revisited, so the count rises as the pieces get smaller. Refinement goes back over them.";

impl Report {
    /// A sentence on how many problems a call of its QPU holds.
    pub fn qpu_capacity(&self) -> Option<String> {
        let (qpu, none) = (self.document.qpu.as_ref()?, QpuUse::default());
        let usage = self.qpu_use.as_ref().unwrap_or(&none);
        let mut ranks = usage.capacities.iter().take(MAX_RANK).map(|(rank, &slots)| (rank, slots as u64));
        // An older result has only the room in each call, or in the last.
        let [fewest, most] = [usage.slots.iter().min(), usage.slots.iter().max()]
            .map(|slots| *slots.unwrap_or(&qpu.slots) as u64);
        let room = match ranks.next() {
            Some((rank, slots)) => ranks
                .fold(format!("{} of rank {rank}", counted(slots, "problem")), |room, (rank, slots)| {
                    format!("{room}, or {} of rank {rank}", grouped(slots))
                }),
            None if fewest < most => {
                format!("{} to {}, depending on their rank", grouped(fewest), counted(most, "problem"))
            }
            None => counted(most, "problem"),
        };
        Some(format!("One call holds {room}."))
    }
}

impl Chart {
    /// How full each call was, its broken chains, and errors against time.
    pub fn of_qpu(qpu: &QpuLog, trace: &[TracePoint]) -> [Self; 3] {
        [fullness(qpu, &[]), chain_breaks(qpu), errors(qpu, trace)].map(|chart| marked(chart, qpu))
    }

    /// Each with what it says of this run. A result from before [`QpuUse`] has two fewer.
    pub fn of_qpu_use(report: &Report) -> Vec<(Self, String)> {
        let Some(qpu) = &report.document.qpu else { return Vec::new() };
        let (trace, usage) = (&report.document.trace, report.qpu_use.as_ref());
        let best = trace.iter().rev().take_while(|point| point.errors == report.document.errors).last();
        let [found, spent] =
            [best.map_or(qpu.access_seconds, |best| best.qpu_seconds), qpu.access_seconds].map(duration);
        let fullness = fullness(qpu, usage.map_or(&[], |usage| &usage.slots));
        let full = fullness.series[0].points.iter().filter(|point| point.y >= 100.0).count();
        let remedy = match qpu.log.iter().any(|call| call.qubits > call.chains) {
            true => "A higher chain strength makes that rarer.",
            false => "Here one qubit was enough for each, so none could break.",
        };
        let settings =
            report.request.as_ref().map(|request| &request.settings).or(report.document.settings.as_ref());
        let course = match settings.map(|settings| settings.strategy) {
            Some(Strategy::Paper) if trace.windows(2).any(|pair| pair[0].errors < pair[1].errors) => {
                SPLITS.into()
            }
            Some(Strategy::Paper) => format!(
                "The paper’s strategy had its final errors after {found} of {spent}. Its own constants set how long it goes on."
            ),
            _ => format!(
                "The search had its final errors after {found} of {spent}. The effort sets how long it looks for fewer."
            ),
        };
        let charts = [
            Some((errors(qpu, trace), course)),
            Some((
                fullness,
                format!(
                    "Full: {} of {}. A call costs nearly the same however many problems it carries.",
                    grouped(full as u64),
                    counted(qpu.log.len() as u64, "call")
                ),
            )),
            usage.map(|usage| {
                (time(usage), "The chip is programmed once a call. For each read it anneals, is read out, and pauses. The split follows its timing model.".into())
            }),
            Some((
                chain_breaks(qpu),
                format!("A chain is several qubits that act as one variable, and breaks when they disagree. {remedy}"),
            )),
            usage.map(|usage| {
                let missed = counted(usage.hits[0], "problem");
                (hits(usage), format!("One good read is enough, and {missed} had none. More reads make that rarer."))
            }),
        ];
        charts.into_iter().flatten().map(|(chart, hint)| (marked(chart, qpu), hint)).collect()
    }
}

fn marked(chart: Chart, qpu: &QpuLog) -> Chart {
    Chart { title: format!("{}{}", chart.title, note(qpu)), ..chart }
}

fn note(qpu: &QpuLog) -> &'static str {
    if qpu.simulated { " (simulated)" } else { "" }
}

fn errors(qpu: &QpuLog, trace: &[TracePoint]) -> Chart {
    let points = trace.iter().map(|point| (point.qpu_seconds, point.errors as f64));
    let seconds = format!("QPU seconds{}", note(qpu));
    Chart {
        logarithmic: true,
        ..Chart::single("Errors against QPU time", &seconds, "Errors", Style::Steps, points)
    }
}

/// `slots` has the room in each call, if that is known.
fn fullness(qpu: &QpuLog, slots: &[usize]) -> Chart {
    let share = |at: usize, call: &Call| {
        let room = slots.get(at).copied().unwrap_or(qpu.slots);
        call.problems as f64 / room.max(call.problems) as f64
    };
    by_call(qpu, "How full each call was", "% of the slots", share)
}

fn chain_breaks(qpu: &QpuLog) -> Chart {
    let share = |_, call: &Call| call.broken_chains as f64 / (call.chains as f64 * call.reads as f64);
    by_call(qpu, "Broken chains", "% of the chains read", share)
}

fn by_call(qpu: &QpuLog, title: &str, y_label: &str, share: impl Fn(usize, &Call) -> f64) -> Chart {
    let points = qpu.log.iter().enumerate().map(|(at, call)| ((at + 1) as f64, 100.0 * share(at, call)));
    Chart { whole_x: true, ..Chart::single(title, "Call", y_label, Style::for_points(qpu.log.len()), points) }
}

fn time(usage: &QpuUse) -> Chart {
    bars(
        "Where the time went",
        "Part of a call",
        "% of the QPU time",
        PARTS.map(str::to_owned),
        usage.seconds,
    )
}

fn hits(usage: &QpuUse) -> Chart {
    let names =
        std::array::from_fn(|tenths| if tenths == 0 { "none".into() } else { (10 * tenths).to_string() });
    let (title, x_label) = ("Reads with the best answer", "% of a problem’s reads, at most");
    bars(title, x_label, "% of the problems", names, usage.hits.map(|problems| problems as f64))
}

/// Each amount as a share of them all.
fn bars<const N: usize>(
    title: &str,
    x_label: &str,
    y_label: &str,
    names: [String; N],
    amounts: [f64; N],
) -> Chart {
    let total: f64 = amounts.iter().sum();
    let points = (0..).map(f64::from).zip(amounts.map(|amount| 100.0 * amount / total));
    Chart {
        whole_x: true,
        categories: names.into(),
        ..Chart::single(title, x_label, y_label, Style::Steps, points)
    }
}
