//! Which question to answer when the aim is automatic.
//!
//! Short searches on the default solver look for a network that truly rebuilds the data. They only decide:
//! the run then begins afresh, and gives what it would have if its aim had been named.

use crate::columns::solve::go_on;
use crate::data::blocks::Blocks;
use crate::data::cost::{Fit, subset_bits};
use crate::data::network::Network;
use crate::data::sparse::SparseCells;
use crate::data::totals::{Margins, Totals, pays_its_name};
use crate::data::{Error, Reconstruction};
use crate::result::Progress;
use crate::search::{Budget, Driver, Found, Plan, SearchInput, groups};
use crate::settings::{Aim, Ranks, Request, Weight};

/// For a look at blocks: the work for any data, and for each listed cell.
const BLOCKS_WORK: [f64; 2] = [2e7, 100.0];
/// Dense data with more indices than this gets no such look, which would take longer than one on packed cells.
const DENSE_INDICES: u64 = 1 << 18;
/// A dense matrix is looked at with these ranks, and this work for each.
const MATRIX_RANKS: [usize; 2] = [12, 32];
const MATRIX_WORK: f64 = 5e7;
/// The effort for a look at trees, up to `FEW_CELLS` and above. Above, they get none where blocks were hopeless.
const TREES_EFFORT: [f64; 2] = [0.25, 0.02];
const FEW_CELLS: u64 = 1 << 18;
/// Blocks are hopeless if they explain less than this share of the ones of data that is mostly zeros.
const HOPELESS: f64 = 0.5;

/// In data this full, no pattern could exceed the totals by much.
const FULL: f64 = 0.9;
/// Fewer ones than this are too few to set against chance.
const FEWEST_ONES: u64 = 20;
/// A rank that was not chosen fits some noise. Such a network must have this share of the totals' description.
const OVERFITTED: f64 = 0.75;
/// Few errors are this share of the ones, or of the zeros if those are fewer. They must come with a description
/// of at most this share of that with no network, since enough single lines rebuild anything.
const FEW_ERRORS: [f64; 2] = [0.1, 0.5];
/// Errors may be noise if this share of the covered cells are ones, and this share of the ones are covered.
/// Without the second, one full crumb of a thin block would pass for the whole truth.
const NOISY: [f64; 2] = [0.85, 0.2];
/// Blocks are clean if they are this full and, without single lines, explain this share of the ones.
const CLEAN: [f64; 2] = [0.98, 0.15];

/// `base` is the request as a plan.
pub(super) async fn is_groups(driver: &Driver<'_>, base: &Plan) -> Result<bool, Error> {
    let (request, form) = (driver.request, driver.input.form);
    Ok(match request.aim {
        Aim::Auto if request.setting_to_rebuild().is_none() && groups::can_take(form) => {
            !is_rebuildable(driver, base).await?
        }
        aim => aim == Aim::Groups,
    })
}

/// Also true if it is interrupted: the first network of a rebuilding is the quickest thing to show.
async fn is_rebuildable(driver: &Driver<'_>, base: &Plan) -> Result<bool, Error> {
    let (input, interrupt) =
        (&SearchInput::new(driver.input.data, driver.input.tensor, None), driver.solvers.interrupt);
    let (form, density) = (input.form, input.ones as f64 / input.known as f64);
    if density >= FULL || input.ones < FEWEST_ONES {
        return Ok(true);
    }
    let mut request = Request::automatic();
    request.settings.effort = TREES_EFFORT[usize::from(form.cells() > FEW_CELLS)];
    request.objective.weight = Weight::Fixed(1.0);
    let mut scout = driver.aside(input, &request, Progress::CHOOSING);
    let Some(margins) = Margins::of(input.tensor, |cell| go_on(cell, interrupt)) else { return Ok(true) };
    let totals = Totals::fit(&margins);
    let by_totals = totals.description_bits(&margins, input.known);
    let settles_it = |found: &Found, bar: f64| found.halt.is_some() || rebuilds(found, input, bar);
    let budget = |most_work| Budget { effort: Some(1.0), most_work, scouting: true, ..Budget::default() };
    let mut is_hopeless = false;
    if form.is_sparse() || !form.suits_packing() || form.listed * form.shape.len() as u64 <= DENSE_INDICES {
        let work = BLOCKS_WORK[0] + BLOCKS_WORK[1] * form.listed as f64;
        let found = scout.find(&Plan { ranks: Ranks::Auto, ..base.clone() }, budget(work)).await?;
        if settles_it(&found, by_totals) || is_clean(&found, input, &totals, by_totals) {
            return Ok(true);
        }
        // Once single lines cover nearly all, blocks gain too little to replace them. At a low rank they must.
        let fewer = base.at_rank((found.network.rank() / 4).clamp(1, MATRIX_RANKS[1]));
        if has_few_errors(found.fit, input)
            && is_clean(&scout.find(&fewer, budget(work)).await?, input, &totals, by_totals)
        {
            return Ok(true);
        }
        is_hopeless = density < 0.5 && (found.fit.explained() as f64) < HOPELESS * input.ones as f64;
    }
    if form.shape.len() > 2 {
        let tries_trees = form.cells() <= FEW_CELLS || form.suits_packing() && !is_hopeless;
        return Ok(tries_trees && settles_it(&Box::pin(super::best(&mut scout)).await?, by_totals));
    }
    for rank in MATRIX_RANKS.into_iter().filter(|_| !form.is_sparse() && form.suits_packing()) {
        let found = scout.find(&base.at_rank(rank), budget(MATRIX_WORK)).await?;
        let is_rebuilt = settles_it(&found, OVERFITTED * by_totals);
        // Where a low rank does not even beat the totals, a higher one will not rebuild.
        if is_rebuilt || found.network.description_bits(&found.fit, input.known) > by_totals {
            return Ok(is_rebuilt);
        }
    }
    Ok(false)
}

/// Whether a network has few errors, or has a description below `bar` and errs as noise would.
fn rebuilds(found: &Found, input: &SearchInput, bar: f64) -> bool {
    let (fit, bits) = (found.fit, found.network.description_bits(&found.fit, input.known));
    has_few_errors(fit, input) && bits <= FEW_ERRORS[1] * subset_bits(fit.ones, input.known)
        || bits < bar && is_full_and_large(fit, NOISY) && errs_evenly(found, input)
}

/// Whether its blocks are those of a clean set of roles, of which a short search finds only some.
fn is_clean(found: &Found, input: &SearchInput, totals: &Totals, by_totals: f64) -> bool {
    let mut blocks = Blocks::of(&found.network).map(|blocks| blocks.sides).unwrap_or_default();
    blocks.retain(|sides| sides.iter().filter(|side| side.len() > 1).count() > 1);
    let network = Network::of_sides(input.form.shape, &blocks);
    let covered = Reconstruction::new(&network);
    covered.fit(input.tensor).is_ok_and(|fit| {
        is_full_and_large(fit, CLEAN)
            && (found.network.description_bits(&found.fit, input.known) < by_totals
                || pays_its_name(&network, fit, totals.share_under(&covered), input.known))
    })
}

fn has_few_errors(fit: Fit, input: &SearchInput) -> bool {
    fit.errors() as f64 <= FEW_ERRORS[0] * fit.ones.min(input.known - fit.ones) as f64
}

fn is_full_and_large(fit: Fit, [of_cells, of_ones]: [f64; 2]) -> bool {
    fit.explained() as f64 >= (of_cells * fit.covered() as f64).max(of_ones * fit.ones as f64)
}

/// Whether each index has about its share of the errors, by a lenient χ² test on each mode. Real data fails it widely.
fn errs_evenly(found: &Found, input: &SearchInput) -> bool {
    let wrong = Reconstruction::new(&found.network).disagreements(input.tensor).ok();
    let wrong = wrong.and_then(|wrong| SparseCells::new(input.form.shape, wrong, Vec::new()));
    let is_even = |errors: &Vec<[u32; 2]>| {
        let (due, freedom) = (found.fit.errors() as f64 / errors.len() as f64, errors.len() as f64 - 1.0);
        let squares: f64 =
            errors.iter().map(|&[errors, _]| (f64::from(errors) - due) * (f64::from(errors) - due)).sum();
        squares <= due * (1.3 * freedom + 4.0 * (2.0 * freedom).sqrt())
    };
    wrong
        .and_then(|wrong| Margins::of(&wrong.into(), |_| Some(())))
        .is_some_and(|margins| margins.0.iter().all(is_even))
}
