//! Ranking the orders in which a train or a hierarchy could take the modes.
//!
//! Each bond cuts the modes in two, and the network is a factorization of that unfolding. So it can
//! do no better than the best factorization of its worst cut, and cuts are far fewer than orders.

use std::collections::{BTreeMap, BTreeSet};

use crate::columns::factor::{Lines, Merged, PackedMatrix, best_of_starts};
use crate::columns::solve::{Context, Crew, Halt};
use crate::data::bits::words::low_mask;
use crate::data::bits::{BitMatrix, BitTensor, Cells};
use crate::data::cost::Costs;
use crate::data::network::{Kind, Topology};
use crate::data::random::Random;

/// Up to this order, every arrangement is scored.
pub(super) const MAX_ENUMERATED_ORDER: usize = 6;
/// Above it, a climb ends once this many cuts for each pair of modes have been factored.
const CUTS_PER_PAIR: usize = 4;
/// A larger unfolding is judged by a sample of its lines.
const MAX_WHOLE_CELLS: usize = 1 << 17;
const SAMPLE_CELLS: usize = 1 << 16;
const SAMPLE_LINES: usize = 1 << 10;
/// The work that a sampled cell is charged.
const SAMPLED_CELL_WORK: usize = 3;

/// An order, and the cost that its worst cut suggests it cannot get below.
pub(super) struct Ranked {
    pub order: Vec<usize>,
    pub bound: f64,
}

/// The cost of each cut at one rank, worked out when first needed. A cut is a bit for each mode on
/// the side without the first mode.
pub(super) struct Cuts<'a> {
    cells: &'a Cells,
    rank: usize,
    costs: Costs,
    /// The starts for each component of a cut's factorization.
    tries: usize,
    known: BTreeMap<u64, f64>,
    pub random: Random,
}

impl<'a> Cuts<'a> {
    pub fn new(cells: &'a Cells, rank: usize, costs: Costs, tries: usize) -> Self {
        Self { cells, rank, costs, tries, known: BTreeMap::new(), random: Random::new(0) }
    }

    /// Orders that give different networks, the most promising first.
    pub async fn rank_orders(&mut self, kind: Kind, crew: &mut Crew<'_>) -> Result<Vec<Ranked>, Halt> {
        let topology = Topology::new(kind, self.cells.shape(), &[1]);
        let behind = |bond| topology.modes_behind(bond, topology.ends(bond)[0]);
        let bonds: Vec<Vec<usize>> = (0..topology.ranks.len()).map(behind).collect();
        let orders = match self.order() {
            order @ ..=MAX_ENUMERATED_ORDER => arrangements(order),
            _ => self.climb(&bonds, crew).await?,
        };
        // All at once, so that the lanes have work.
        self.costs(BTreeSet::from_iter(orders.iter().flat_map(|order| self.cuts(&bonds, order))), crew)
            .await?;
        let (mut seen, mut ranked) = (BTreeSet::new(), Vec::new());
        for order in orders {
            if seen.insert(self.cuts(&bonds, &order)) {
                ranked.push((self.score(&bonds, &order, crew).await?, order));
            }
        }
        ranked.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
        Ok(ranked.into_iter().map(|([bound, _], order)| Ranked { order, bound }).collect())
    }

    fn order(&self) -> usize {
        self.cells.shape().len()
    }

    fn cut(&self, modes: impl IntoIterator<Item = usize>) -> u64 {
        let side: u64 = modes.into_iter().map(|mode| 1 << mode).sum();
        if side & 1 == 0 { side } else { side ^ low_mask(self.order()) }
    }

    fn cuts(&self, bonds: &[Vec<usize>], order: &[usize]) -> BTreeSet<u64> {
        bonds.iter().map(|places| self.cut(places.iter().map(|&place| order[place]))).collect()
    }

    /// The cost of an order's worst cut, and of all its cuts together.
    async fn score(
        &mut self,
        bonds: &[Vec<usize>],
        order: &[usize],
        crew: &mut Crew<'_>,
    ) -> Result<[f64; 2], Halt> {
        let costs = self.costs(self.cuts(bonds, order), crew).await?;
        Ok([costs.iter().copied().fold(0.0, f64::max), costs.iter().sum()])
    }

    /// The given order, a greedy one, and each improvement that swapping two modes makes on the better.
    async fn climb(&mut self, bonds: &[Vec<usize>], crew: &mut Crew<'_>) -> Result<Vec<Vec<usize>>, Halt> {
        let pairs: Vec<[usize; 2]> = (0..self.order()).flat_map(|b| (0..b).map(move |a| [a, b])).collect();
        let mut orders = vec![Vec::from_iter(0..self.order()), self.chain(&pairs, crew).await?];
        let [given, greedy] =
            [self.score(bonds, &orders[0], crew).await?[1], self.score(bonds, &orders[1], crew).await?[1]];
        let (mut best, mut least) = (orders[usize::from(greedy < given)].clone(), given.min(greedy));
        let (enough, mut idle) = (self.known.len() + CUTS_PER_PAIR * pairs.len() / 2, 0);
        for &[a, b] in pairs.iter().cycle() {
            if idle == pairs.len() || self.known.len() > enough {
                break;
            }
            let mut order = best.clone();
            order.swap(a, b);
            let [_, total] = self.score(bonds, &order, crew).await?;
            idle += 1;
            if total < least {
                orders.push(order.clone());
                (best, least, idle) = (order, total, 0);
            }
        }
        Ok(orders)
    }

    /// The pair that is cheapest to cut off, then again and again the mode that keeps the cut cheapest.
    async fn chain(&mut self, pairs: &[[usize; 2]], crew: &mut Crew<'_>) -> Result<Vec<usize>, Halt> {
        let mut options: Vec<Vec<usize>> = pairs.iter().map(|pair| pair.to_vec()).collect();
        while options.len() > 1 {
            let cuts = Vec::from_iter(options.iter().map(|option| self.cut(option.iter().copied())));
            let costs = self.costs(cuts, crew).await?.into_iter().zip(options);
            let best = costs.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
            let rest = (0..self.order()).filter(|mode| !best.1.contains(mode));
            options = rest.map(|mode| [&best.1[..], &[mode]].concat()).collect();
        }
        Ok(options.swap_remove(0))
    }

    /// Those that are not known yet are worked out side by side.
    async fn costs(
        &mut self,
        cuts: impl IntoIterator<Item = u64>,
        crew: &mut Crew<'_>,
    ) -> Result<Vec<f64>, Halt> {
        let cuts = Vec::from_iter(cuts);
        let new = Vec::from_iter(BTreeSet::from_iter(
            cuts.iter().copied().filter(|cut| !self.known.contains_key(cut)),
        ));
        let mut random = self.random.fork();
        let costs = crew.spread(&mut random, new.len(), |nth, context| self.cost(new[nth], context)).await?;
        self.known.extend(new.into_iter().zip(costs));
        Ok(cuts.iter().map(|cut| self.known[cut]).collect())
    }

    fn cost(&self, cut: u64, context: &mut Context) -> Result<f64, Halt> {
        let (lines, share) = self.sample(cut, context.random());
        let mut cost = 0.0;
        if lines.ones.rows() > self.rank {
            context.meter.spend(SAMPLED_CELL_WORK * lines.ones.rows() * lines.ones.columns())?;
            let matrix = PackedMatrix::new(lines).weighted(self.costs);
            let unit = matrix.costs().missed as f64;
            let factors =
                best_of_starts(Merged::new(matrix).target(), self.rank, self.tries * self.rank, context)?;
            cost = factors.errors as f64 / unit / share;
        }
        Ok(cost)
    }

    /// Lines of a cut's unfolding, its shorter side first, and the share of the cells that they hold.
    fn sample(&self, cut: u64, random: &mut Random) -> (Lines, f64) {
        let (tensor, shape) = (self.cells.ones(), self.cells.shape());
        let mut sides =
            [0, 1].map(|side| Vec::from_iter((0..self.order()).filter(|mode| cut >> mode & 1 == side)));
        let size = |modes: &[usize]| modes.iter().map(|&mode| shape[mode]).product::<usize>();
        sides.sort_by_key(|modes| size(modes));
        let mut offsets = |modes: &[usize], most: usize| -> Vec<usize> {
            let offset = |line: usize| {
                let step = |(offset, rest): (usize, usize), &mode: &usize| {
                    (offset + rest % shape[mode] * tensor.stride(mode), rest / shape[mode])
                };
                modes.iter().fold((0, line), step).0
            };
            let lines = size(modes);
            let most = if tensor.len() > MAX_WHOLE_CELLS { most } else { lines };
            (0..lines.min(most))
                .map(|line| offset(if lines > most { random.below(lines) } else { line }))
                .collect()
        };
        let rows = offsets(&sides[0], SAMPLE_CELLS.isqrt());
        let columns = offsets(
            &sides[1],
            if rows.len() < 8 { SAMPLE_CELLS / 4 } else { SAMPLE_LINES }.min(SAMPLE_CELLS / rows.len()),
        );
        let gather = |tensor: &BitTensor| {
            BitMatrix::from_fn(rows.len(), columns.len(), |row, column| {
                tensor.get(rows[row] + columns[column])
            })
        };
        let share = (rows.len() * columns.len()) as f64 / tensor.len() as f64;
        (Lines { ones: gather(tensor), known: self.cells.known().map(gather) }, share)
    }
}

/// Every order of so many modes, the given one first.
fn arrangements(modes: usize) -> Vec<Vec<usize>> {
    (0..modes).fold(vec![Vec::new()], |orders, mode| {
        let with_mode =
            |order: &Vec<usize>, place: usize| [&order[..place], &[mode], &order[place..]].concat();
        orders.iter().flat_map(|order| (0..=mode).rev().map(move |place| with_mode(order, place))).collect()
    })
}
