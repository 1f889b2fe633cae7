//! Scenes from the polynomial to the chip.

use shared::bits::words::set_bits;
use shared::figures::{Chart, Point, Series, Style, chip};
use shared::lesson::{Lesson, RANK, SIZE};
use shared::qpu::ChipPicture;
use shared::text::{duration, rounded};

use super::drawing::*;

const VARIABLES: [&str; 4] = ["z₁", "z₂", "z₃", "u"];

/// A constant and weighted terms, with their signs.
fn sum(constant: i64, terms: impl Iterator<Item = (i64, String)>) -> String {
    let term = |(weight, term): (i64, String)| {
        format!(
            " {} {}{term}",
            if weight < 0 { "-" } else { "+" },
            if weight.abs() == 1 { String::new() } else { format!("{}·", weight.abs()) }
        )
    };
    constant.to_string() + &terms.filter(|(weight, _)| *weight != 0).map(term).collect::<String>()
}

pub fn hubo(lesson: &Lesson, frame: usize) -> String {
    let (exercise, z) = (lesson.exercise, digits(!frame as u64, RANK));
    let polynomial = |name: &dyn Fn(usize) -> String, between: &str| {
        let term = |&(pattern, weight): &(u64, i32)| {
            (
                weight.into(),
                format!("(1 - {})", set_bits(pattern).map(name).collect::<Vec<_>>().join(between)),
            )
        };
        sum(lesson.costs[0], lesson.terms.iter().map(term))
    };
    let (general, live) = (polynomial(&|k| VARIABLES[k].into(), ""), polynomial(&|k| z[k].clone(), "·"));
    row(&[
        factor(exercise, frame as u64),
        grid("m", SIZE, 1, |i, _| Cell::of_tensor(exercise, i, exercise.column)),
    ]) + &formula(format!(
        "H = {general}<br>y = ({}), so z = ({}):<br>H = {live} = <b>{}</b>",
        digits(frame as u64, RANK).join(", "),
        z.join(", "),
        lesson.costs[frame]
    )) + &scores("y₁y₂y₃", "H, and so the errors,", RANK, &lesson.costs, frame)
}

pub fn qubo(lesson: &Lesson, frame: usize) -> String {
    let (qubo, state) = (&lesson.qubo, frame as u64);
    let (variables, names) = (qubo.variables(), &VARIABLES[..qubo.variables()]);
    let linear = qubo.linear.iter().zip(VARIABLES).map(|(&weight, name)| (weight, name.to_owned()));
    let quadratic = qubo
        .couplings
        .iter()
        .map(|coupling| (coupling.weight, coupling.ends.map(|end| VARIABLES[end]).concat()));
    let verdict =
        match qubo.couplings.iter().find(|coupling| coupling.ends == [0, 1]).filter(|_| variables > RANK) {
            None => {
                "This column has no product of z₁ and z₂, so it needs no u. Try another column, or change A."
                    .to_owned()
            }
            Some(penalty) => {
                let broken = bit(state, 3) != (bit(state, 0) && bit(state, 1));
                format!(
                    "It includes the penalty {}·(z₁z₂ - 2z₁u - 2z₂u + 3u), which here is {}.",
                    penalty.weight,
                    if broken { "<b>paid</b>, as u ≠ z₁z₂" } else { "0, as u = z₁z₂" }
                )
            }
        };
    let at = format!(
        "at ({}) = ({}): E = <b>{}</b>",
        names.join(", "),
        digits(state, variables).join(", "),
        lesson.energies[frame]
    );
    formula(format!("E = {}<br>{at}<br>{verdict}", sum(qubo.offset, linear.chain(quadratic))))
        + &scores(&names.concat(), "The energy", variables, &lesson.energies, frame)
}

pub fn anneal(lesson: &Lesson, frame: usize) -> String {
    let (now, variables) = (&lesson.anneal[frame], lesson.qubo.variables());
    let series = |name: &str, value: fn(&shared::lesson::Sweep) -> f64| {
        let points = lesson.anneal[..=frame]
            .iter()
            .enumerate()
            .map(|(sweep, state)| Point::new((sweep + 1) as f64, value(state)))
            .collect();
        Series { name: name.into(), style: Style::Line, points }
    };
    let chart = Chart::new(
        "An anneal",
        "Sweep",
        "Energy and temperature",
        vec![
            series("energy", |sweep| sweep.energy as f64),
            series("temperature", |sweep| sweep.temperature.into()),
        ],
    );
    let upcoming =
        (1..).zip(&lesson.anneal).map(|(sweep, own)| Point::new(sweep.into(), own.energy as f64)).collect();
    let chart = Chart { upcoming, ..chart };
    let chance = if now.temperature > 0.0 { (-1.0 / f64::from(now.temperature)).exp() } else { 0.0 };
    let lowest = lesson.energies.iter().min().unwrap_or(&0);
    let state = grid(&VARIABLES[..variables].join(" "), 1, variables, |_, variable| {
        Cell::new(bit(now.state, variable))
    });
    row(&[
        picture(&chart.svg()),
        state,
        r#"<button type="button" data-edit="seed">Another read</button>"#.into(),
    ]) + &formula(format!(
        "P(flip) = min(1, e<sup>-ΔE/T</sup>); at T = {}, a step up of 1 has chance {}<br>E = <b>{}</b>, and the lowest is {lowest}",
        rounded(now.temperature.into()),
        rounded(chance),
        now.energy
    ))
}

/// One cell, with the chains placed so far. Qubits 0 to 3 are vertical, and 4 to 7 horizontal.
pub fn chains(lesson: &Lesson, frame: usize) -> String {
    let owner = |qubit: usize| lesson.chains.iter().take(frame + 1).position(|chain| chain.contains(&qubit));
    let along = |qubit: usize| 70 + 55 * (qubit % 4);
    let mut svg = String::new();
    for qubit in 0..8 {
        let (at, (class, name)) = (
            along(qubit),
            owner(qubit).map_or(("idle".into(), ""), |variable| {
                (format!("variable-{variable}"), VARIABLES[variable])
            }),
        );
        let (path, x, y) =
            if qubit < 4 { (format!("M{at} 40V265"), at, 24) } else { (format!("M40 {at}H265"), 18, at + 6) };
        svg += &format!(r#"<path class="qubit {class}" d="{path}"/><text x="{x}" y="{y}">{name}</text>"#);
    }
    let mut couplers = 0;
    for (down, across) in (0..4).flat_map(|down| (4..8).map(move |across| (down, across))) {
        if let Some(chain) = owner(down)
            .zip(owner(across))
            .map(|(a, b)| a == b)
            .filter(|&chain| chain || frame == lesson.chains.len())
        {
            couplers += usize::from(!chain);
            svg += &format!(
                r#"<circle class="{}" cx="{}" cy="{}" r="9"/>"#,
                if chain { "chain" } else { "coupler" },
                along(down),
                along(across)
            );
        }
    }
    let qubits = (0..8).filter_map(owner).count();
    let status = match lesson.chains.get(frame) {
        Some(chain) if chain.len() > 1 => format!(
            "{} takes {} qubits; the filled dot adds -k·s·s′, so disagreeing costs 2k",
            VARIABLES[frame],
            chain.len()
        ),
        Some(_) => format!("{} needs only one qubit", VARIABLES[frame]),
        None => {
            format!("the {couplers} open dots are couplers, and every pair of variables has at least one")
        }
    };
    format!(r#"<svg class="cell" viewBox="0 0 280 280" role="img" aria-label="A Chimera cell">{svg}</svg>"#)
        + &formula(format!("{qubits} of 8 qubits: {status}"))
}

pub fn packed(lesson: &Lesson, frame: usize) -> String {
    let shown = ChipPicture { problems: lesson.chip.problems[..=frame].to_vec(), ..lesson.chip.clone() };
    let (problems, call) = (frame + 1, duration(lesson.call_seconds));
    let each = duration(lesson.call_seconds / problems as f64);
    format!(r#"<div class="small">{}</div>"#, picture(&chip(&shown)))
        + &formula(format!(
            "t = programming + {} reads × (anneal + readout) = {call} (simulated)<br>shared by {problems} of your {} distinct problems: {each} each",
            lesson.chip.reads,
            lesson.chip.problems.len()
        ))
}
