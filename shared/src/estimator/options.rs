//! Settings as text, by the names of the command line's options.

use std::fmt::Display;
use std::str::FromStr;

use strum::VariantNames;

use super::Estimator;
use crate::data::Error;
use crate::data::text::quoted;
use crate::settings::{Aim, Settings, Share};

impl Estimator {
    /// The names that [`options`](Self::options) takes.
    #[rustfmt::skip]
    pub const OPTIONS: &[&str] = &[
        "aim", "network", "rank", "weight", "no_false_ones", "mode_order", "holdout", "keep",
        "most_per_row", "least_rows", "apart", "variant", "strategy", "solver", "seed", "effort",
        "time_limit", "stop_at", "reads", "sweeps", "packed", "random_starts", "start_iterations",
        "patience", "max_iterations", "start_densities", "chip", "qpu_budget", "anneal_time",
        "chain_strength", "discard_broken", "no_shuffle",
    ];

    /// Sets options of `boolweave decompose`, such as `("rank", "2,4")` or `("time_limit", "30")`. A flag's value is
    /// `true` or `false`, and `apart` may be repeated. Call [`start`](Self::start) first: these overrule its settings.
    pub fn options<'a>(
        mut self,
        options: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<Self, Error> {
        let (options, was_strict) = (Vec::from_iter(options), self.no_false_ones);
        let is_given = |name: &str| options.iter().any(|&(given, _)| given == name);
        if is_given("apart") {
            self.limits.apart.clear();
        }
        for &(name, text) in &options {
            self.set(name, text)
                .map_err(|fault| Error::Settings(format!("{name} cannot be {}: {fault}", quoted(text))))?;
        }
        // A start's ban would make the weight idle, and the aim impossible.
        if was_strict && !is_given("no_false_ones") && (is_given("weight") || self.aim == Some(Aim::Groups)) {
            self.no_false_ones = false;
        }
        Ok(self)
    }

    fn set(&mut self, name: &str, text: &str) -> Result<(), String> {
        let Self { limits, settings, .. } = self;
        let Settings { paper, qpu, .. } = settings;
        let limit = || (text != "none").then(|| whole(text)).transpose();
        match name {
            "aim" => self.aim = Some(choice(text)?),
            "network" => self.network = Some(choice(text)?),
            "rank" => self.rank = Some(parsed(text)?),
            "weight" => self.weight = Some(parsed(text)?),
            "no_false_ones" => self.no_false_ones = parsed(text)?,
            "mode_order" => self.mode_order = Some(choice(text)?),
            "holdout" => self.holdout = Some(parsed::<Share>(text)?.get()),
            "keep" => self.keep = Some(parsed(text)?),
            "most_per_row" => limits.most_per_row = limit()?,
            "least_rows" => limits.least_rows = limit()?,
            "apart" => limits.apart.extend((text != "none").then(|| text.into())),
            "variant" => settings.variant = choice(text)?,
            "strategy" => settings.strategy = choice(text)?,
            "solver" => settings.solver = choice(text)?,
            "seed" => settings.seed = whole(text)?,
            "effort" => settings.effort = number(text)?,
            "time_limit" => settings.time_limit = Some(number(text)?),
            "stop_at" => settings.stop_at = Some(whole(text)?),
            "reads" => settings.reads = Some(whole(text)?),
            "sweeps" => settings.sweeps = whole(text)?,
            "packed" => settings.packed = parsed(text)?,
            "random_starts" => paper.random_starts = whole(text)?,
            "start_iterations" => paper.start_iterations = whole(text)?,
            "patience" => paper.patience = whole(text)?,
            "max_iterations" => paper.max_iterations = whole(text)?,
            "start_densities" => {
                let (low, high) = text.split_once(',').ok_or("it must be two numbers")?;
                self.start_densities = Some([number(low)?, number(high)?]);
            }
            "chip" => settings.chip = choice(text)?,
            "qpu_budget" => qpu.budget = Some(number(text)?),
            "anneal_time" => qpu.anneal_microseconds = number(text)?,
            "chain_strength" => qpu.chain_strength = number(text)?,
            "discard_broken" => qpu.majority_vote = !parsed::<bool>(text)?,
            "no_shuffle" => qpu.shuffle_slots = !parsed::<bool>(text)?,
            _ => return Err("there is no such setting".into()),
        }
        Ok(())
    }
}

fn parsed<T: FromStr<Err: Display>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|fault: T::Err| fault.to_string())
}

fn choice<T: FromStr + VariantNames>(text: &str) -> Result<T, String> {
    text.parse().map_err(|_| format!("it must be one of {}", T::VARIANTS.join(", ")))
}

fn whole<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.parse().map_err(|_| "it must be a whole number, from 0 and below 2^64")
}

fn number(text: &str) -> Result<f64, &'static str> {
    text.trim().parse().map_err(|_| "it must be a number")
}
