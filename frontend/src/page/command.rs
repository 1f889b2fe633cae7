//! The command line that does what the page did.

use shared::formats::Recipe;
use shared::link::field;
use shared::run::{Aim, Model, Objective, Rank, Ranks, Request};
use shared::text::shell_word;

use crate::work::Work;

/// Each setting's key in a link, and its option where that is not the key's last part.
const SETTINGS: [(&str, &str); 30] = [
    ("network", ""),
    ("rank", ""),
    ("weight", ""),
    ("no_false_ones", ""),
    ("mode_order", ""),
    ("holdout", ""),
    ("most_per_row", ""),
    ("least_rows", ""),
    ("keep", ""),
    ("strategy", ""),
    ("variant", ""),
    ("solver", ""),
    ("chip", ""),
    ("seed", ""),
    ("effort", ""),
    ("time_limit", ""),
    ("stop_at", ""),
    ("reads", ""),
    ("sweeps", ""),
    ("paper.random_starts", ""),
    ("paper.start_iterations", ""),
    ("paper.patience", ""),
    ("paper.max_iterations", ""),
    ("start_densities", ""),
    ("packed", ""),
    ("qpu.budget", "qpu-budget"),
    ("qpu.anneal_microseconds", "anneal-time"),
    ("qpu.chain_strength", ""),
    ("qpu.majority_vote", "discard-broken"),
    ("qpu.shuffle_slots", "no-shuffle"),
];

pub fn command_line(file: &str, recipe: Option<&Recipe>, request: &Request, work: &Work) -> String {
    // What the command does with the settings that it is not given.
    let mut implied = Request::automatic();
    let is_open = request.model == Model::Auto
        || request.rank() == Rank::Settings(Ranks::Auto)
        || request.aim != Aim::Rebuild;
    implied.objective = if is_open { Objective::AUTOMATIC } else { Objective::default() };
    let file = if file.starts_with('-') { format!("./{file}") } else { file.to_owned() };
    let mut words = vec!["boolweave decompose".to_owned(), shell_word(&file)];
    words.extend(recipe.map(Recipe::flags));
    let is_bare = ["network", "rank", "weight"].iter().all(|key| field(request, key) == field(&implied, key));
    if request.aim != if is_bare { Aim::Auto } else { Aim::Rebuild } {
        words.push(format!("--aim {}", request.aim));
    }
    for (key, option) in SETTINGS {
        let option = if option.is_empty() {
            key.rsplit('.').next().unwrap_or(key).replace('_', "-")
        } else {
            option.into()
        };
        match field(request, key) {
            value if value == field(&implied, key) => {}
            value if value == "true" || value == "false" => words.push(format!("--{option}")),
            value => words.push(format!("--{option} {}", shell_word(&value))),
        }
    }
    words.extend(request.limits.apart.iter().map(|pair| format!("--apart {}", shell_word(pair))));
    words.extend(work.start.iter().map(|start| format!("--start={}", shell_word(&start.name))));
    words.join(" ") + " --out result.json"
}
