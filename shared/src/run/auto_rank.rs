//! Choosing the rank by minimum description length.

use super::monitor::Monitor;
use super::solvers::Solvers;
use super::strategies::{Brief, Found, find};
use super::{RankTrial, Ranks, Settings, Strategy};
use crate::bits::Cells;
use crate::network::{Network, Topology};
use crate::qubo::MAX_RANK;

/// Ranks in a row without a shorter description before the scan ends.
const PATIENCE: usize = 3;
/// The share of the effort that each rank gets during the scan.
const SCAN_EFFORT: f64 = 0.25;

/// Scans the ranks upwards, each starting from the one before, then works on the best.
pub(super) fn search(cells: &Cells, solvers: &Solvers, monitor: &mut Monitor) -> Result<Found, String> {
    let settings = solvers.settings;
    let topology = |rank| Topology::new(settings.network, cells.shape(), &[rank]).capped();
    let (mut previous, mut chosen): (Option<Found>, usize) = (None, 0);
    for rank in 1..=MAX_RANK {
        let allowed =
            Settings { rank: Ranks::Fixed(vec![rank]), ..settings.clone() }.validate(cells.shape()).is_ok();
        if !allowed || rank > 1 && topology(rank).ranks == topology(rank - 1).ranks {
            break;
        }
        let start = previous.as_ref().map(|previous| topology(rank).padded(&previous.network));
        let stage = format!("Rank {rank}: ");
        let brief = Brief {
            effort: Some(settings.effort * SCAN_EFFORT),
            start: start.as_ref(),
            stage: &stage,
            seed: settings.seed.wrapping_add(rank as u64),
        };
        monitor.span = [rank - 1, rank].map(|rank| 0.8 * rank as f64 / (rank + 4) as f64);
        let found = match find(cells, &topology(rank), brief, solvers, monitor) {
            Err(_) if rank > 1 => break,
            found => found?,
        };
        let halt = found.halt.clone();
        // A rank that was cut short says nothing about the data.
        if halt.is_none() || rank == 1 {
            monitor.ranks.push(trial(rank, &found, cells));
            if rank == 1 || monitor.ranks[rank - 1].description_bits < monitor.ranks[chosen].description_bits
            {
                (chosen, monitor.leader) = (rank - 1, Some(found.clone()));
            }
        }
        if halt.is_some() {
            return Ok(Found { halt, ..monitor.leader.take().unwrap_or(found) });
        }
        if found.errors <= settings.stop_at.unwrap_or(0) || rank > chosen + PATIENCE {
            break;
        }
        previous = Some(found);
    }
    let leader = monitor.leader.take().ok_or("no rank suits these settings")?;
    if settings.strategy == Strategy::Paper {
        return Ok(leader);
    }
    let (rank, stage) = (chosen + 1, format!("Rank {}: ", chosen + 1));
    monitor.span = [monitor.span[1], 1.0];
    let brief = Brief { start: Some(&leader.network), stage: &stage, ..Brief::whole_run(settings) };
    let found = find(cells, &topology(rank), brief, solvers, monitor)?;
    monitor.ranks[chosen] = trial(rank, &found, cells);
    Ok(found)
}

fn trial(rank: usize, found: &Found, cells: &Cells) -> RankTrial {
    RankTrial {
        rank,
        errors: found.errors,
        description_bits: description_bits(&found.network, found.errors, cells.count_known()),
    }
}

/// The bits that name the ones of each node, and then the cells that the network gets wrong.
fn description_bits(network: &Network, errors: u64, known: u64) -> f64 {
    let subset = |chosen: u64, of: u64| {
        let log_factorial = |n: u64| libm::lgamma(n as f64 + 1.0) / std::f64::consts::LN_2;
        libm::log2(of as f64 + 1.0) + log_factorial(of) - log_factorial(chosen) - log_factorial(of - chosen)
    };
    let nodes = network.clone().without_idle_components().nodes;
    subset(errors, known)
        + nodes.iter().map(|node| subset(node.bits.count_ones(), node.bits.len() as u64)).sum::<f64>()
}
