//! What an automatic run compared.

use leptos::prelude::*;
use shared::run::{Candidate, Report};
use shared::text::{counted, grouped, rounded, share};

use crate::widgets;

/// A result from elsewhere may list any number.
const MAX_ROWS: usize = 400;

pub fn candidates(report: &Report) -> Option<AnyView> {
    let compared = report.compared.as_ref().filter(|compared| !compared.candidates.is_empty())?;
    let mut all: Vec<&Candidate> = compared.candidates.iter().collect();
    all.sort_by(|a, b| a.description_bits.total_cmp(&b.description_bits));
    let mut kinds: Vec<&Candidate> = Vec::new();
    for &candidate in &all {
        if !kinds.iter().any(|best| name(best) == name(candidate)) {
            kinds.push(candidate);
        }
    }
    let summary = format!("All {}", counted(all.len() as u64, "candidate"));
    let about = match compared.finished {
        true => {
            "Each candidate is judged by the bits it takes to write down the network, and then the data given the network. This is the shortest of each kind."
        }
        false => {
            "The run ended before the comparison did. These are the candidates that it had finished, and others might have been better."
        }
    };
    let view = view! {
        <section class="card" data-testid="compared">
            <h2>"What was compared"</h2>
            <p class="hint">{about}</p>
            {table(&kinds, "The shortest of each kind")}
            <details>
                <summary>{summary}</summary>
                {table(&all[..all.len().min(MAX_ROWS)], "All candidates")}
            </details>
        </section>
    };
    Some(view.into_any())
}

fn name(candidate: &Candidate) -> &'static str {
    if candidate.rank == 0 { "No network" } else { candidate.network.name() }
}

fn table(candidates: &[&Candidate], label: &'static str) -> AnyView {
    let row = |candidate: &&Candidate| {
        let Candidate { rank, fit, mode_order, description_bits, .. } = candidate;
        let order: Vec<String> = mode_order.iter().map(|mode| (mode + 1).to_string()).collect();
        let unless_empty = |text: String| if *rank == 0 { "–".into() } else { text };
        let cells = [
            unless_empty(rank.to_string()),
            unless_empty(rounded(fit.weight)),
            unless_empty(order.join(" ")),
            share(fit.explained() as f64 / fit.ones.max(1) as f64),
            unless_empty(share(fit.explained() as f64 / fit.covered().max(1) as f64)),
            grouped(*description_bits as u64),
        ];
        [name(candidate).to_owned()].into_iter().chain(cells).collect()
    };
    let heads = [
        "Network",
        "Rank",
        "Weight",
        "Order of modes",
        "Ones explained",
        "Covered cells that are ones",
        "Description (bits)",
    ];
    widgets::table(label, heads.map(String::from).into(), candidates.iter().map(row).collect())
}
