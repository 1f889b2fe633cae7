//! Two ways down to a QUBO's lowest energy.

use shared::figures::{Chart, Pen, Plot};
use shared::lesson::Sweep;
use shared::text::{percent, rounded};

use super::stage::{Scene, Stage};
use crate::drawing::{Tile, VARIABLES, chart, digits, signed, tiles};
use crate::working::QuantumAnneal;

/// From the start to the end, in tenths.
pub const QUANTUM_FRAMES: usize = 11;
/// Points are drawn at whole pixels, so a curve through all of them would wobble.
const THINNING: usize = 5;

pub fn simulated(stage: &Stage) -> Scene {
    let (sweeps, energies) = (&stage.lesson().anneal, &stage.lesson().energies);
    let (now, variables) = (&sweeps[stage.frame], stage.lesson().qubo.variables());
    let line = |name, sweeps: &[Sweep], value: fn(&Sweep) -> f64| {
        stage.line(name, (1..).zip(sweeps).map(|(at, sweep)| (f64::from(at), value(sweep))))
    };
    let both = |sweeps| {
        vec![
            line("energy", sweeps, |own| own.energy as f64),
            line("temperature", sweeps, |own| own.temperature.into()),
        ]
    };
    let upcoming = both(sweeps).into_iter().flat_map(|series| series.points).collect();
    let plot = Plot::from(Chart {
        upcoming,
        series: both(&sweeps[..=stage.frame]),
        ..stage.chart(["one-read", "sweep", "energy-and-temperature"])
    });

    let lowest = energies.iter().copied().min().unwrap_or(0);
    let states = tiles(&stage.label("energy-of-states"), variables, |state| Tile {
        text: Some(energies[state].to_string()),
        is_current: state as u64 == now.state,
        is_best: energies[state] == lowest,
        keys: match state.count_ones() {
            0 => "zeros",
            1 => "one-flip",
            _ => "",
        }
        .to_owned()
            + if state as u64 == now.state { " now" } else { "" },
        ..Tile::default()
    });
    let is_dip = |state: usize| (0..variables).all(|own| energies[state ^ 1 << own] >= energies[state]);
    let dips = (0..energies.len()).filter(|&state| energies[state] > lowest && is_dip(state));
    let dips = Vec::from_iter(dips.map(|state| digits(state as u64, variables).concat()));
    let rises = Vec::from_iter((0..variables).map(|variable| energies[1 << variable] - energies[0]));
    let changes = rises.iter().zip(VARIABLES).map(|(&rise, name)| format!("{name}: {}", signed(rise)));
    Scene::new(chart(&plot))
        .above(states + &stage.reseed("read-again"))
        .case(match stage.frame + 1 == sweeps.len() {
            false => "under way",
            true if now.energy == lowest => "found",
            true => "stuck",
        })
        .case(if dips.is_empty() { "no dips" } else { "dips" })
        .with("dips", dips.join(", "))
        .with("t", rounded(now.temperature.into()))
        .with("chance", percent((-1.0 / f64::from(now.temperature)).exp()))
        .with("state", digits(now.state, variables).concat())
        .with("e", now.energy)
        .with("lowest", lowest)
        .with("zeros", "0".repeat(variables))
        .with("changes", Vec::from_iter(changes).join("; "))
        .answered(rises.iter().filter(|&&rise| rise > 0).count() as f64)
}

pub fn quantum(stage: &Stage) -> Scene {
    let (anneal, s) = (stage.working.quantum(), stage.frame as f64 / (QUANTUM_FRAMES - 1) as f64);
    let (chances, variables) = (anneal.chances(s), stage.lesson().qubo.variables());
    let states = tiles(&stage.label("chance-of-states"), variables, |state| Tile {
        text: Some(format!("{:.0}%", 100.0 * chances[state])),
        is_best: anneal.best.contains(&state),
        chance: Some(chances[state]),
        ..Tile::default()
    });
    let (at, [low, high]) = anneal.gap().unwrap_or_default();
    let (slowest, success) = anneal.success[anneal.success.len() - 1];
    Scene::new(chart(&levels(stage, anneal, s)) + &states)
        .above(chart(&success_by_time(stage, anneal)))
        .case(match stage.frame {
            0 => "start",
            frame if frame + 1 == QUANTUM_FRAMES => "end",
            _ => "under way",
        })
        .case(if anneal.gap().is_some() { "gap" } else { "no gap" })
        .with("s", rounded(s))
        .with("rest", rounded(1.0 - s))
        .with("qubits", variables)
        .with("states", chances.len())
        .with("best", anneal.best.len())
        .with("chance", chance(anneal.best.iter().map(|&state| chances[state]).sum()))
        .with("gap", rounded(high - low))
        .with("gap-at", rounded(at))
        .with("slowest", slowest)
        .with("success", chance(success))
        .answered(100.0 * anneal.best.len() as f64 / chances.len() as f64)
}

/// Rounding errors can take a sum of chances just past 1.
fn chance(chance: f64) -> String {
    shared::text::share(chance.min(1.0))
}

fn levels(stage: &Stage, anneal: &QuantumAnneal, s: f64) -> Plot {
    let mark = Some((s, stage.label("now")));
    let mut plot = Plot::from(Chart { mark, ..stage.chart(["levels", "anneal-axis", "energy"]) });
    for level in (0..anneal.levels[0].1.len()).rev() {
        let (name, pen) = match level {
            0 => ("lowest-level", Pen::Curve(0)),
            _ if level < anneal.best.len() => ("best-level", Pen::Curve(2)),
            _ => ("worse-level", Pen::Background),
        };
        plot.add(
            stage.line(name, anneal.levels.iter().step_by(THINNING).map(|(s, levels)| (*s, levels[level]))),
            pen,
        );
    }
    if let Some((at, ends)) = anneal.gap() {
        plot.add(stage.line("smallest-gap", ends.map(|end| (at, end))), Pen::Colour(4));
    }
    plot
}

fn success_by_time(stage: &Stage, anneal: &QuantumAnneal) -> Plot {
    let points = (0..).zip(&anneal.success).map(|(at, (_, chance))| (f64::from(at), 100.0 * chance));
    Plot::from(Chart {
        series: vec![stage.line("success-axis", points)],
        categories: anneal.success.iter().map(|&(time, _)| rounded(time)).collect(),
        whole_x: true,
        ..stage.chart(["success-by-time", "time-axis", "success-axis"])
    })
}
