//! Telling the observer how a run is going, and keeping its record.

use super::plan::{Found, Trial};
use crate::columns::qpu::Account;
use crate::columns::solve::{Halt, Tally};
use crate::data::Data;
use crate::data::recipe::Recipe;
use crate::result::document::MAX_TITLE_CHARS;
use crate::result::holdout::HiddenCells;
use crate::result::observer::{Observer, Progress};
use crate::result::{Comparison, Document, Ending, FORMAT, Input, RankTrial, Report, TracePoint};
use crate::settings::{Model, Ranks, Request, Settings};

/// The trace is thinned when it reaches this many points.
const MAX_TRACE: usize = 400;

/// The best network of the search that is under way.
#[derive(Clone, Copy)]
pub(crate) struct Current<'a> {
    /// If the search knows it at no cost.
    pub description_bits: Option<f64>,
    pub found: &'a dyn Fn() -> Found,
}

pub(crate) struct Monitor<'a, 'q> {
    title: Option<String>,
    reading: Option<Recipe>,
    input: Input,
    request: &'a Request,
    observer: &'a dyn Observer,
    account: Option<&'a Account<'q>>,
    hidden: Option<&'a HiddenCells<'a>>,
    trace: Vec<TracePoint>,
    fraction: f64,
    /// The part of the progress bar that the current search fills.
    pub span: [f64; 2],
    /// Of the searches that have ended.
    pub work: u64,
    pub solved: Tally,
    pub compared: Option<Comparison>,
    /// Under the rank exact.
    pub lower_bound: Option<usize>,
    /// While candidates are compared, the best of those whose search has ended.
    pub leader: Option<Trial>,
}

impl<'a, 'q> Monitor<'a, 'q> {
    pub fn new(
        data: &Data,
        request: &'a Request,
        observer: &'a dyn Observer,
        account: Option<&'a Account<'q>>,
        hidden: Option<&'a HiddenCells<'a>>,
    ) -> Self {
        Self {
            reading: data.recipe.clone(),
            title: Some(data.name.chars().take(MAX_TITLE_CHARS).collect()).filter(|_| !data.name.is_empty()),
            input: Input::of(data),
            request,
            observer,
            account,
            hidden,
            trace: Vec::new(),
            fraction: 0.0,
            span: [0.0, 1.0],
            work: 0,
            solved: Tally::new(),
            compared: None,
            lower_bound: None,
            leader: None,
        }
    }

    /// `fraction`, `work` and `errors` are those of the current search. The observer sees the leader
    /// in its place, unless the search is known to have overtaken that.
    pub fn report(&mut self, stage: &str, fraction: f64, work: u64, errors: u64, current: Option<Current>) {
        let bits = current.and_then(|current| current.description_bits);
        let leader = self.leader.as_ref().filter(|leader| bits.is_none_or(|bits| leader.score <= bits));
        let point = self.point(work, leader.map_or(errors, |leader| leader.found.fit.errors()));
        if self.trace.last().is_none_or(|last| last.errors != point.errors) {
            if self.trace.len() == MAX_TRACE {
                self.trace = self.trace.iter().copied().step_by(2).collect();
            }
            self.trace.push(point);
        }
        let fraction = match self.request.settings.time_limit {
            Some(limit) => point.seconds / limit,
            None => self.span[0] + fraction.min(1.0) * (self.span[1] - self.span[0]),
        };
        self.fraction = fraction.clamp(self.fraction, 1.0);
        let progress = Progress { fraction: self.fraction, stage: stage.to_owned(), point };
        let leading = leader.map(|leader| || leader.found.clone());
        let shown = leading.as_ref().map(|leading| leading as _).or(current.map(|current| current.found));
        let best = shown.map(|found| || self.write_up(found(), work, Ending::Cancelled));
        self.observer.report(&progress, best.as_ref().map(|best| best as _));
    }

    pub fn finish(&self, mut found: Found) -> Report {
        let ending = match found.halt.take() {
            None => Ending::Done,
            Some(Halt::Interrupted) if self.observer.cancelled() => Ending::Cancelled,
            Some(Halt::Interrupted) => Ending::TimeLimit,
            Some(Halt::Budget) => Ending::Budget,
            Some(Halt::Solver(reason)) => Ending::Failed(reason),
        };
        self.write_up(found, 0, ending)
    }

    fn point(&self, work: u64, errors: u64) -> TracePoint {
        TracePoint {
            seconds: self.observer.seconds(),
            work: self.work + work,
            qpu_seconds: self.account.map_or(0.0, Account::seconds),
            errors,
        }
    }

    fn write_up(&self, Found { plan, network, fit, .. }: Found, work: u64, ending: Ending) -> Report {
        let last = self.point(work, fit.errors());
        let (whole, holdout) = self.hidden.map(|hidden| hidden.test(&network, fit)).unzip();
        let fit = whole.unwrap_or(fit);
        let settings = match plan.model() {
            Model::Tree(network) => Some(Settings { network, ..self.request.settings.clone() }),
            Model::Auto | Model::Cp => None,
        };
        let document = Document {
            format: FORMAT,
            title: self.title.clone(),
            errors: fit.errors(),
            qpu: self.account.map(Account::log),
            settings,
            input: Some(self.input.clone()),
            ending,
            seconds: last.seconds,
            trace: self.trace.iter().copied().chain([last]).collect(),
            solved: self.solved.clone(),
            ranks: self.ranks(plan.model(), fit.covered() == 0),
            network,
        };
        let (request, compared) = (Some(self.request.clone()), self.compared.clone());
        let reading = self.reading.clone();
        Report {
            fit: Some(fit),
            request,
            compared,
            reading,
            holdout,
            qpu_use: self.account.map(Account::usage),
            // With a holdout, it is a bound only for the cells that were seen.
            lower_bound: self.lower_bound.filter(|_| holdout.is_none()),
            ..document.into()
        }
        .in_lowest_format()
    }

    /// The shortest description at each rank of one kind. Readers take the shortest of all for a
    /// suggestion, so an unfinished comparison gives none, and rank 0 is there if it won.
    fn ranks(&self, model: Model, is_empty: bool) -> Vec<RankTrial> {
        let compared = self
            .compared
            .iter()
            .filter(|compared| compared.finished && self.request.settings.rank == Ranks::Auto);
        let mut ranks: Vec<RankTrial> = compared
            .flat_map(|compared| &compared.candidates)
            .filter(|candidate| candidate.network == model && (candidate.rank > 0 || is_empty))
            .map(|found| RankTrial {
                rank: found.rank,
                errors: found.fit.errors(),
                description_bits: found.description_bits,
            })
            .collect();
        ranks.sort_by(|a, b| a.rank.cmp(&b.rank).then(a.description_bits.total_cmp(&b.description_bits)));
        ranks.dedup_by_key(|trial| trial.rank);
        ranks
    }
}
