//! A subtree of a train or a hierarchy, fitted against the input.
//!
//! Seen from below a bond, the rest of the network is only a pattern per outside cell. Summing the
//! input over outside cells of equal pattern gives a small batch of column problems, with a column
//! per cell of the subtree. Everything below the bond is fitted against that batch, exactly as if
//! against the whole input.

use crate::columns::factor::Classes;
use crate::columns::qubo::{ColumnBatch, Ties};
use crate::columns::solve::{Context, Halt};
use crate::data::bits::BitTensor;
use crate::data::bits::words::set_bits;
use crate::data::network::labels;
use crate::data::network::{Leg, Network, Node, Topology};
use crate::search::walks::core::{self, Weights};
use crate::search::walks::work;

#[derive(Clone)]
pub(crate) struct Branch {
    /// The size of the bond that the branch hangs from.
    pub rank: usize,
    /// For each cell of the subtree, the components of that bond which cover it.
    pub message: Vec<u64>,
    /// `None` for a leaf, whose message is its matrix.
    pub fork: Option<Box<Fork>>,
}

/// A node above a subtree and either a second subtree, a mode, or nothing.
#[derive(Clone)]
pub(crate) struct Fork {
    /// Its axes are the parent bond, the first child's bond, and the second child's bond or the mode.
    pub core: BitTensor,
    pub children: Vec<Branch>,
}

impl Branch {
    /// The part of `network` that stays with `node` when `bond` is cut.
    pub fn read(topology: &Topology, network: &Network, bond: usize, node: usize) -> Self {
        let (rank, legs) = (topology.ranks[bond], legs_from(topology, bond, node));
        let bits = network.nodes[node].clone().arranged(&labels(&legs)).bits;
        let children: Vec<Self> = child_bonds(&legs)
            .map(|bond| Self::read(topology, network, bond, topology.across(bond, node)))
            .collect();
        let Some(first) = children.first() else { return Self { rank, message: bits.fibres(0), fork: None } };
        let shape = [rank, first.rank, bits.stride(1)];
        let fork = Fork { core: bits.reshaped(&shape), children };
        Self { rank, message: fork.message(), fork: Some(Box::new(fork)) }
    }

    /// The inverse of [`read`](Self::read).
    pub fn write(&self, topology: &Topology, network: &mut Network, bond: usize, node: usize) {
        let legs = legs_from(topology, bond, node);
        let bits = match &self.fork {
            None => BitTensor::from_fibres(&topology.sizes(&legs), &self.message),
            Some(fork) => fork.core.clone().reshaped(&topology.sizes(&legs)),
        };
        network.nodes[node] = Node { indices: labels(&legs), bits }.arranged(&labels(&topology.nodes[node]));
        for (child, bond) in self.children().iter().zip(child_bonds(&legs)) {
            child.write(topology, network, bond, topology.across(bond, node));
        }
    }

    pub fn children(&self) -> &[Self] {
        self.fork.as_ref().map_or(&[], |fork| &fork.children)
    }

    /// The nodes of the subtree.
    pub fn nodes(&self) -> usize {
        1 + self.children().iter().map(Self::nodes).sum::<usize>()
    }

    /// Fits each node of the subtree once.
    pub fn fit(&mut self, outside: &mut ColumnBatch, ties: Ties, context: &mut Context) -> Result<(), Halt> {
        match &mut self.fork {
            None => {
                (outside.incumbents, outside.ties) = (self.message.clone(), ties);
                self.message = context.solve(outside)?;
            }
            Some(fork) => {
                fork.fit(outside, ties, context)?;
                self.message = fork.message();
            }
        }
        Ok(())
    }
}

impl Fork {
    pub fn fit(&mut self, outside: &ColumnBatch, ties: Ties, context: &mut Context) -> Result<(), Halt> {
        for step in context.random().order(self.children.len() + 1) {
            context.meter.spend(work::FORK_STEP + outside.weights.len())?;
            if step < self.children.len() {
                let mut outside = self.outside_of(step, outside);
                self.children[step].fit(&mut outside, ties, context)?;
            } else {
                self.fit_core(outside, ties, context)?;
            }
        }
        Ok(())
    }

    pub fn fit_core(&mut self, outside: &ColumnBatch, ties: Ties, context: &mut Context) -> Result<(), Halt> {
        let [first, second] = [0, 1].map(|child| self.classes(child));
        let (lines, width) = (first.patterns.len(), second.patterns.len());
        let mut weights = vec![0; outside.patterns.len() * lines * width];
        for (class, totals) in weights.chunks_exact_mut(lines * width).enumerate() {
            for (cells, &line) in outside.weights_of(class).chunks_exact(second.of.len()).zip(&first.of) {
                let totals = &mut totals[line as usize * width..][..width];
                cells.iter().zip(&second.of).for_each(|(weight, &column)| totals[column as usize] += weight);
            }
        }
        let bonds = [&outside.patterns[..], &first.patterns, &second.patterns];
        self.core =
            core::fit(&self.core, &bonds[..=self.children.len()], Weights::Dense(&weights), ties, context)?;
        Ok(())
    }

    /// A child's cells by pattern. A mode has a class per index, whose pattern means nothing.
    fn classes(&self, child: usize) -> Classes {
        match self.children.get(child) {
            Some(child) => Classes::new(child.rank, &child.message),
            None => Classes {
                patterns: vec![0; self.core.shape()[2]],
                of: (0..self.core.shape()[2] as u32).collect(),
            },
        }
    }

    /// The fibres along `axis`, once the other two axes are multiplied out to these classes.
    fn fibres(&self, axis: usize, classes: [&[u64]; 2]) -> Vec<u64> {
        let shape = self.core.shape();
        let [outer, inner] = [[1, 2], [0, 2], [0, 1]][axis];
        let mut entries = vec![0u64; shape[outer] * shape[inner]];
        for at in self.core.positions() {
            let index = [at / (shape[1] * shape[2]), at / shape[2] % shape[1], at % shape[2]];
            entries[index[outer] * shape[inner] + index[inner]] |= 1 << index[axis];
        }
        let mut fibres = Vec::with_capacity(classes[0].len() * classes[1].len());
        let mut row = vec![0; shape[inner]];
        for &pattern in classes[0] {
            row.fill(0);
            set_bits(pattern)
                .for_each(|k| crate::data::bits::words::or_words(&mut row, &entries[k * shape[inner]..]));
            if inner == 2 && self.children.len() == 1 {
                fibres.extend(&row);
            } else {
                fibres.extend(
                    classes[1].iter().map(|&pattern| set_bits(pattern).fold(0, |union, k| union | row[k])),
                );
            }
        }
        fibres
    }

    pub fn message(&self) -> Vec<u64> {
        let [first, second] = [0, 1].map(|child| self.classes(child));
        let (fibres, width) = (self.fibres(0, [&first.patterns, &second.patterns]), second.patterns.len());
        let mut message = Vec::with_capacity(first.of.len() * second.of.len());
        for &line in &first.of {
            let fibres = &fibres[line as usize * width..][..width];
            message.extend(second.of.iter().map(|&column| fibres[column as usize]));
        }
        message
    }

    /// The batch that a child is fitted against.
    pub fn outside_of(&self, child: usize, outside: &ColumnBatch) -> ColumnBatch {
        let (sibling, own) = (self.classes(1 - child), &self.children[child]);
        let Classes { patterns, of } =
            Classes::new(own.rank, &self.fibres(child + 1, [&outside.patterns, &sibling.patterns]));
        let mut batch = ColumnBatch::new(own.rank, patterns, own.message.len());
        let columns = batch.columns;
        for (class, merged) in of.chunks_exact(sibling.patterns.len()).enumerate() {
            let weights = outside.weights_of(class);
            for (line, &sibling_class) in sibling.of.iter().enumerate() {
                let totals = batch.weights_of_mut(merged[sibling_class as usize] as usize).iter_mut();
                if child == 0 {
                    totals
                        .zip(weights.chunks_exact(sibling.of.len()))
                        .for_each(|(total, cells)| *total += cells[line]);
                } else {
                    totals.zip(&weights[line * columns..]).for_each(|(total, weight)| *total += weight);
                }
            }
        }
        batch
    }
}

/// A node's legs in the order of a fork's core: `bond`, other bonds, the mode.
fn legs_from(topology: &Topology, bond: usize, node: usize) -> Vec<Leg> {
    let mut legs = topology.nodes[node].clone();
    legs.sort_by_key(|&leg| (leg != Leg::Bond(bond), matches!(leg, Leg::Mode(_))));
    legs
}

fn child_bonds(legs: &[Leg]) -> impl Iterator<Item = usize> + '_ {
    legs[1..].iter().filter_map(|&leg| if let Leg::Bond(bond) = leg { Some(bond) } else { None })
}
