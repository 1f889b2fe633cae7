use frontend::{Glimpse, Reply};
use shared::figures::diagram;
use shared::run::Progress;
use shared::story::{Voice, headline};
use shared::{Control, Fitted};

use crate::port::{post, scope};

const PROGRESS_SECONDS: f64 = 0.08;
/// After writing up a result, the search goes on for this many times as long before the next.
const SEARCH_PER_WRITE_UP: f64 = 20.0;
/// A result with less than this share of the fewest errors so far does not wait. There can be only few such.
const LEAP: f64 = 0.9;
const GLIMPSED: usize = 6;

/// Posts progress, and the best result so far: cancelling ends the worker without asking it.
pub fn control<'a>() -> Control<'a> {
    let mut sent = Sent {
        errors: None,
        stage: String::new(),
        fewest_errors: u64::MAX,
        next_result: 0.0,
        next_progress: 0.0,
    };
    Control::new().timed().on_progress(move |progress, best| sent.update(progress, best))
}

struct Sent {
    /// Of the result that the page holds.
    errors: Option<u64>,
    /// A search for an exact cover gains without changing its errors, and says so only here.
    stage: String,
    fewest_errors: u64,
    /// When each is next due, in seconds.
    next_result: f64,
    next_progress: f64,
}

impl Sent {
    fn update(&mut self, progress: &Progress, best: Option<&dyn Fn() -> Fitted>) {
        let (now, errors) = (progress.point.seconds, progress.point.errors);
        // A search for groups has something new to show only a few times, and then it should show at once.
        let is_leap = (errors as f64) < LEAP * self.fewest_errors as f64 || !progress.counts_errors();
        let is_due = now >= self.next_result || is_leap;
        let is_new = self.errors != Some(errors) || self.stage != progress.stage;
        if let Some(best) = best.filter(|_| is_due && is_new) {
            let (start, best) = (clock(), best());
            post(&Reply::BestSoFar(glimpse(&best)), best.to_json().as_bytes());
            (self.errors, self.fewest_errors) = (Some(errors), errors.min(self.fewest_errors));
            self.next_result = now + SEARCH_PER_WRITE_UP * (clock() - start);
            (self.stage, self.next_progress) = (progress.stage.clone(), now);
        }
        if now >= self.next_progress {
            self.next_progress = now + PROGRESS_SECONDS;
            // The page must not show a count that Cancel would not keep.
            let mut progress = progress.clone();
            progress.point.errors = self.errors.unwrap_or(errors);
            post(&Reply::Progress(progress), &[]);
        }
    }
}

fn glimpse(best: &Fitted) -> Option<Glimpse> {
    let report = best.report();
    let fit = report.fit.filter(|fit| fit.explained() > 0)?;
    let (verdict, structure) = (headline(report, None, Some(fit), Voice::Owner), report.structure());
    if report.groups.is_none() {
        let diagram = diagram(&report.document.network, &report.document.abridged_modes());
        return Some(Glimpse { verdict, structure, diagram, cards: Vec::new() });
    }
    let mut cards = best.story(None).ok()?.overview(Voice::Owner).cards;
    cards.truncate(GLIMPSED);
    Some(Glimpse { verdict, structure, diagram: String::new(), cards })
}

fn clock() -> f64 {
    scope().performance().map_or(0.0, |performance| performance.now() / 1000.0)
}
