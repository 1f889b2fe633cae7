//! The paper's findings, each held against a sweep's outcomes.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::evidence::{Duel, Evidence, FEWEST_FOR_TREND, FEWEST_PAIRS, hints_at_trend, mean, trend};
use super::{Study, Trial};
use crate::data::network::{Kind, Variant};
use crate::data::text::{counted, duration, rounded};
use crate::settings::{SolverKind, Strategy};

/// The longest that still counts as "seconds".
const MINUTE: f64 = 60.0;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finding {
    /// What the paper finds, in our words.
    pub claim: String,
    pub support: Support,
    /// What this run measured.
    pub evidence: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Support {
    BorneOut,
    InPart,
    /// The run shows no more than chance could.
    NotSeen,
    Contradicted,
    NotTested,
    /// The run could not have refuted the claim, or leans against it by no more than chance could.
    TooFewTrials,
    /// Trials are missing, and not at random: the slow ones come last.
    Unfinished,
}

impl Support {
    pub fn name(self) -> &'static str {
        match self {
            Self::BorneOut => "Borne out",
            Self::InPart => "Borne out in part",
            Self::NotSeen => "Not seen",
            Self::Contradicted => "Contradicted",
            Self::NotTested => "Not tested",
            Self::TooFewTrials => "Too few trials to tell",
            Self::Unfinished => "No verdict: unfinished",
        }
    }

    /// Of a claim that something leans this way.
    fn of(claimed: Ordering, seen: Ordering) -> Self {
        match seen {
            _ if seen == claimed => Self::BorneOut,
            Equal => Self::NotSeen,
            _ => Self::Contradicted,
        }
    }

    /// Of a claim that the first of each pair has less.
    fn of_less(duel: &Duel) -> Self {
        if duel.pairs < FEWEST_PAIRS { Self::TooFewTrials } else { Self::of(Less, duel.leaning()) }
    }

    /// Of a claim that it has no less. That nothing refutes it is not enough.
    fn of_no_less(duel: &Duel) -> Self {
        let leans_against = duel.less > duel.more || duel.means[0] < duel.means[1];
        match duel.leaning() {
            Less => Self::Contradicted,
            Equal if leans_against || duel.pairs < FEWEST_PAIRS => Self::TooFewTrials,
            _ => Self::BorneOut,
        }
    }
}

/// One chart's share of a sweep.
pub(super) struct Hearing<'a> {
    pub study: Study,
    pub noisy: bool,
    /// Error rates in percent.
    pub errors: &'a Evidence<'a>,
    pub qpu_seconds: &'a Evidence<'a>,
    /// QPU seconds where there are any, and else seconds on the clock.
    pub seconds: &'a Evidence<'a>,
    pub is_simulated: bool,
    pub is_finished: bool,
}

/// How much a run supports a claim, and why; `None` if it has no trials that bear on it.
type Ruling = Option<(Support, String)>;

impl Hearing<'_> {
    pub fn about_errors(&self) -> Vec<Finding> {
        let (study, mut findings) = (self.study, Vec::new());
        let mut find = |claim: &str, ruling| findings.push(self.finding(claim, ruling, TOO_FEW));
        match study {
            Study::Solvers => find(
                "The QPU makes fewer errors than steepest descent.",
                self.qpu_against(SolverKind::Steepest, self.errors, ERRORS),
            ),
            Study::Strategies => {}
            _ => find(&format!("The error has no clear trend with the {study}."), self.steady_errors()),
        }
        if self.noisy {
            find("Noise raises the error.", self.noise(self.errors, ERRORS));
        }
        let variants = self.variants(self.errors, ERRORS, Support::of_less);
        findings.push(self.finding(
            "Recursive variants make fewer errors than iterative ones.",
            variants,
            NO_PAIRS,
        ));
        findings
    }

    pub fn about_time(&self) -> Vec<Finding> {
        let (study, mut findings) = (self.study, Vec::new());
        let lacking = if self.qpu_seconds.values(&|_| true).is_empty() { NO_QPU } else { TOO_FEW };
        let mut find = |claim: &str, ruling| findings.push(self.finding(claim, ruling, lacking));
        match study {
            Study::Rank => {
                find("QPU time grows with the rank.", self.growth(false));
                find(
                    "Recursive variants take at least the QPU time of iterative ones.",
                    self.variants(self.qpu_seconds, TIME, Support::of_no_less),
                );
            }
            Study::Size | Study::Order => {
                find(&format!("QPU time grows with the {study}, but weakly."), self.growth(true));
                find("QPU time is a matter of seconds.", self.mere_seconds());
            }
            Study::Solvers => find(
                "The QPU takes far less time than simulated annealing.",
                self.qpu_against(SolverKind::Sa, self.seconds, TIME),
            ),
            Study::Strategies => find("QPU time is a matter of seconds.", self.mere_seconds()),
        }
        if self.noisy {
            find("Noise raises the QPU time.", self.noise(self.qpu_seconds, TIME));
        }
        for finding in
            findings.iter_mut().filter(|own| self.is_simulated && own.support != Support::NotTested)
        {
            finding.evidence += " Our QPU time is simulated.";
        }
        findings
    }

    fn finding(&self, claim: &str, ruling: Ruling, lacking: &str) -> Finding {
        let (support, evidence) = match ruling {
            None => (Support::NotTested, lacking.into()),
            Some((_, evidence)) if !self.is_finished => (Support::Unfinished, evidence),
            Some(ruling) => ruling,
        };
        Finding { claim: claim.into(), support, evidence }
    }

    fn steady_errors(&self) -> Ruling {
        let means: Vec<f64> = self.errors.means(self.noisy).iter().map(|&(_, mean)| mean).collect();
        let ends = [f64::min, f64::max].map(|pick| means.iter().copied().reduce(pick).unwrap_or(0.0));
        let [least, most] = ends.map(ERRORS.amount);
        (means.len() >= FEWEST_FOR_TREND).then(|| match trend(&means) {
            Equal if hints_at_trend(&means) => (
                Support::TooFewTrials,
                format!("The mean of all five lies between {least} and {most}, and moves mostly one way."),
            ),
            Equal => (
                Support::BorneOut,
                format!("The mean of all five lies between {least} and {most}, with no steady trend."),
            ),
            Less => (
                Support::Contradicted,
                format!("The mean of all five falls steadily, from {most} to {least}."),
            ),
            Greater => (
                Support::Contradicted,
                format!("The mean of all five rises steadily, from {least} to {most}."),
            ),
        })
    }

    /// Growth is weak if it is slower than that of the cells.
    fn growth(&self, must_be_weak: bool) -> Ruling {
        let means = self.qpu_seconds.means(self.noisy);
        let (&(first, from), &(last, to)) =
            means.first().zip(means.last()).filter(|_| means.len() >= FEWEST_FOR_TREND)?;
        let [fewest, most] = [first, last].map(|trial| trial.shape.iter().product::<usize>() as f64);
        let leaning = trend(&Vec::from_iter(means.iter().map(|&(_, mean)| mean)));
        let is_too_fast = must_be_weak && leaning == Greater && from > 0.0 && to / from >= most / fewest;
        let evidence = format!(
            "The mean of all five goes from {} at {study} {} to {} at {}{}{}.",
            duration(from),
            first.x,
            duration(to),
            last.x,
            if must_be_weak {
                format!(", for {} times the cells", rounded(most / fewest))
            } else {
                String::new()
            },
            if leaning == Equal { ", but not steadily" } else { "" },
            study = self.study,
        );
        Some((if is_too_fast { Support::InPart } else { Support::of(Greater, leaning) }, evidence))
    }

    fn mere_seconds(&self) -> Ruling {
        let seconds =
            self.qpu_seconds.values(&|trial| trial.noisy == self.noisy && self.stands_for_paper(trial));
        let (mean, most) = (mean(&seconds), seconds.iter().copied().reduce(f64::max)?);
        let support = if mean < MINUTE { Support::BorneOut } else { Support::Contradicted };
        Some((
            support,
            format!("A trial takes {} on average, and at most {}.", duration(mean), duration(most)),
        ))
    }

    /// Only the paper's strategy has these variants throughout.
    fn variants(&self, evidence: &Evidence, unit: Unit, judge: fn(&Duel) -> Support) -> Ruling {
        let rule = |(network, name): (Kind, &str)| {
            let is = |trial: &Trial, variant| {
                let own = &trial.settings;
                (own.network, own.variant, own.strategy, trial.noisy)
                    == (network, variant, Strategy::Paper, self.noisy)
            };
            let duel = evidence.duel(&|a, b| {
                self.stands_for_paper(a)
                    && is(a, Variant::Recursive)
                    && is(b, Variant::Iterative)
                    && (&a.shape, a.rank, a.settings.solver, a.settings.packed)
                        == (&b.shape, b.rank, b.settings.solver, b.settings.packed)
            });
            (duel.pairs > 0).then(|| (judge(&duel), told(name, &duel, unit)))
        };
        let (train, tucker) =
            (rule((Kind::Tt, "A recursive train"))?, rule((Kind::Tucker, "Recursive Tucker"))?);
        let support = match [train.0, tucker.0] {
            [one, other] if one == other => one,
            both if both.contains(&Support::TooFewTrials) && !both.contains(&Support::Contradicted) => {
                Support::TooFewTrials
            }
            both if both.contains(&Support::BorneOut) => Support::InPart,
            _ => Support::Contradicted,
        };
        Some((support, format!("{} {}", train.1, tucker.1)))
    }

    fn noise(&self, evidence: &Evidence, unit: Unit) -> Ruling {
        let duel = evidence.duel(&|a, b| {
            self.stands_for_paper(a) && !a.noisy && b.noisy && (a.x, a.series) == (b.x, b.series)
        });
        (duel.pairs > 0).then(|| (Support::of_less(&duel), told("The run without noise", &duel, unit)))
    }

    /// A study of solvers or strategies runs each tensor several times, and chance would count as often.
    fn stands_for_paper(&self, trial: &Trial) -> bool {
        match self.study {
            Study::Solvers => trial.settings.solver.uses_qpu(),
            Study::Strategies => trial.settings.strategy == Strategy::Paper,
            _ => true,
        }
    }

    fn qpu_against(&self, rival: SolverKind, evidence: &Evidence, unit: Unit) -> Ruling {
        let duel = evidence.duel(&|a, b| {
            a.settings.solver.uses_qpu()
                && (b.settings.solver, b.settings.packed) == (rival, false)
                && (a.x, a.noisy, b.noisy) == (b.x, self.noisy, self.noisy)
        });
        let name = if self.is_simulated { "The simulated QPU" } else { "The QPU" };
        (duel.pairs > 0).then(|| (Support::of_less(&duel), told(name, &duel, unit)))
    }
}

const TOO_FEW: &str = "This run lacks the trials for it.";
const NO_QPU: &str = "This run used no QPU.";
const NO_PAIRS: &str = "It needs both variants under the paper’s strategy.";

#[derive(Clone, Copy)]
struct Unit {
    less: &'static str,
    amount: fn(f64) -> String,
}

const ERRORS: Unit = Unit { less: "makes fewer errors", amount: |percent| format!("{}%", rounded(percent)) };
const TIME: Unit = Unit { less: "takes less time", amount: duration };

fn told(subject: &str, Duel { pairs, less, more, means }: &Duel, unit: Unit) -> String {
    let [own, rival] = means.map(unit.amount);
    format!(
        "{subject} {} in {less} of {} and more in {more} (means: {own} against {rival}).",
        unit.less,
        counted(*pairs, "pair")
    )
}
