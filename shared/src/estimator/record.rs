//! Writing what the searches found into a result.

use super::fit::Hooks;
use super::holdout::HiddenCells;
use super::lineage;
use crate::columns::qpu::Account;
use crate::columns::solve::{Halt, Interrupt, Tally};
use crate::data::Error;
use crate::result::document::MAX_TITLE_CHARS;
use crate::result::tiling::Tiling;
use crate::result::{
    Annotations, Document, Ending, FORMAT, Input, Progress, RankTrial, Report, Start, TracePoint,
};
use crate::search::{Found, Listener, Log, SearchInput, SharedSolver, SolverClass};
use crate::settings::{Model, Ranks, Request, Settings, Strategy};

pub(super) struct Recorder<'a, 'h, 'q> {
    pub input: &'a SearchInput<'a>,
    /// Counted once, as every snapshot needs it.
    pub summary: Input,
    pub request: &'a Request,
    pub start: Option<&'a Start>,
    pub overdue: &'a Interrupt<'a>,
    pub hooks: &'a Hooks<'h, 'q>,
    pub hidden: Option<&'a HiddenCells<'a>>,
}

impl Listener for Recorder<'_, '_, '_> {
    fn point(&self, work: u64, errors: u64) -> TracePoint {
        let qpu_seconds = self.hooks.account.map_or(0.0, Account::seconds);
        TracePoint { seconds: (self.hooks.seconds)(), work, qpu_seconds, errors }
    }

    fn progress(&self, progress: &Progress, log: &Log, best: Option<&dyn Fn() -> Found>) {
        // Whether the kept patterns have enough rows is known only at the end.
        let may_be_refused =
            self.input.terms.is_some_and(|terms| terms.least_rows > 1 && terms.kept().next().is_some());
        let best = best.filter(|_| !may_be_refused);
        let best =
            best.map(|best| || self.write_up(best(), log, progress.point.work, Ending::Cancelled).into());
        self.hooks.on_progress.borrow_mut()(progress, best.as_ref().map(|best| best as _));
    }
}

impl Recorder<'_, '_, '_> {
    pub fn finish(&self, mut found: Found, log: &Log) -> Result<Report, Error> {
        let ending = match found.halt.take() {
            None => Ending::Done,
            Some(Halt::Interrupted) if (self.hooks.cancelled)() => Ending::Cancelled,
            Some(Halt::Interrupted) => Ending::TimeLimit,
            Some(Halt::Budget) => Ending::Budget,
            Some(Halt::Solver(reason)) => Ending::Failed(reason),
        };
        let longest_path = Some(log.longest_path).filter(|&path| path < log.work);
        let report = Report { longest_path, ..self.write_up(found, log, log.work, ending) };
        // A search cannot give a kept pattern rows that it does not fit.
        let breach = self.input.terms.zip(report.revision.as_ref()).and_then(|(terms, revision)| {
            terms.breach(&Tiling::as_stored(&report)?.blocks.sides, &revision.numbers, self.input.data)
        });
        match breach.filter(|_| !report.ended_too_soon()) {
            Some(breach) => Err(Error::Settings(format!("what is kept cannot meet the limits: {breach}"))),
            None => Ok(report),
        }
    }

    fn write_up(&self, mut found: Found, log: &Log, work: u64, ending: Ending) -> Report {
        let SearchInput { data, terms, .. } = self.input;
        // The paper's own outcome stands.
        if self.request.model.takes_lists()
            && (self.request.settings.strategy != Strategy::Paper || terms.is_some())
        {
            lineage::drop_idle_rows(&mut found, self.input, self.overdue);
            // A start's twins must both stay, and `inherit` orders them.
            if terms.is_none_or(|terms| terms.past.is_none()) {
                lineage::sort(&mut found);
            }
        }
        let (revision, annotations) = terms.and_then(|terms| lineage::inherit(&mut found, terms)).unzip();
        let Found { plan, network, fit, groups, .. } = found;
        let (last, name) = (self.point(work, fit.errors()), &data.name);
        let (whole, holdout) = self.hidden.map(|hidden| hidden.test(&network, fit)).unzip();
        let fit = whole.unwrap_or(fit);
        let settings = match plan.model() {
            Model::Tree(network) => Some(Settings { network, ..self.request.settings.clone() }),
            Model::Auto | Model::Cp => None,
        };
        let document = Document {
            format: FORMAT,
            title: (!name.is_empty()).then(|| name.chars().take(MAX_TITLE_CHARS).collect()),
            errors: fit.errors(),
            qpu: self.hooks.account.map(Account::log),
            settings,
            input: Some(self.summary.clone()),
            ending,
            seconds: last.seconds,
            trace: log.trace.iter().copied().chain([last]).collect(),
            // Nothing says by which method a caller's sampler works.
            solved: match self.hooks.own_solver.map(SharedSolver::class) {
                Some(SolverClass::Chip) => Tally::new(),
                _ => log.solved.clone(),
            },
            ranks: self.ranks(log, plan.model(), fit.covered() == 0),
            network,
        };
        let mut report = Report {
            fit: Some(fit),
            request: Some(Request { keep: None, ..self.request.clone() }),
            revision,
            compared: log.compared.clone(),
            reading: data.recipe.clone(),
            holdout,
            groups,
            qpu_use: self.hooks.account.map(Account::usage),
            own_solver: self.hooks.own_solver.is_some(),
            // With a holdout, it is a bound only for the cells that were seen.
            lower_bound: log.lower_bound.filter(|_| holdout.is_none()),
            ..document.into()
        };
        if let Some(annotations) = annotations {
            let earlier = self.start.and_then(Start::report);
            let renamed = earlier.map(|earlier| earlier.renamed.clone()).unwrap_or_default();
            report.annotate(Annotations { renamed, ..annotations });
        }
        report.in_lowest_format()
    }

    /// The shortest description at each rank of one kind. Readers take the shortest of all for a
    /// suggestion, so an unfinished comparison gives none, and rank 0 is there if it won.
    fn ranks(&self, log: &Log, model: Model, is_empty: bool) -> Vec<RankTrial> {
        let is_open = self.request.settings.rank == Ranks::Auto;
        let mut ranks: Vec<RankTrial> = (log.compared.iter())
            .filter(|compared| compared.finished && is_open)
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
