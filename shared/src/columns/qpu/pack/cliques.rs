//! Cliques that the chip has as they are, with a qubit per variable.

use super::floor::Floor;

/// Takes first the cliques that shut out the fewest others.
pub(super) fn pack(floor: &mut Floor, size: usize) {
    let graph = floor.graph;
    let mut cliques: Vec<Vec<usize>> =
        (0..floor.free.len()).filter(|&qubit| floor.free[qubit]).map(|qubit| vec![qubit]).collect();
    for _ in 1..size {
        let grown = cliques.iter().flat_map(|clique| {
            let last = clique[clique.len() - 1];
            let joiners = graph.neighbours(last).iter().filter(move |&&next| {
                next > last && clique.iter().all(|&member| graph.coupled(member, next))
            });
            joiners.map(move |&next| [clique.as_slice(), &[next]].concat())
        });
        cliques = grown.collect();
    }
    let mut containing = vec![Vec::new(); floor.free.len()];
    cliques
        .iter()
        .enumerate()
        .for_each(|(index, clique)| clique.iter().for_each(|&qubit| containing[qubit].push(index)));
    let mut open = vec![true; cliques.len()];
    // For each qubit, the cliques through it that can still be taken.
    let mut options: Vec<usize> = containing.iter().map(Vec::len).collect();
    while let Some(scarcest) =
        (0..options.len()).filter(|&qubit| options[qubit] > 0).min_by_key(|&qubit| options[qubit])
    {
        let candidates = containing[scarcest].iter().copied().filter(|&clique| open[clique]);
        let Some(chosen) = candidates
            .min_by_key(|&clique| cliques[clique].iter().map(|&qubit| options[qubit]).sum::<usize>())
        else {
            break;
        };
        for &rival in cliques[chosen].iter().flat_map(|&qubit| &containing[qubit]) {
            if std::mem::take(&mut open[rival]) {
                cliques[rival].iter().for_each(|&qubit| options[qubit] -= 1);
            }
        }
        floor.place(cliques[chosen].iter().map(|&qubit| vec![qubit]).collect());
    }
}
