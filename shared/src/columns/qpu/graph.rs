use super::Lattice;

/// A working graph: the qubits and couplers of a lattice that are alive.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    lattice: Lattice,
    working: Vec<bool>,
    /// Sorted.
    neighbours: Vec<Vec<usize>>,
}

impl Graph {
    /// Takes qubits and couplers as a solver reports them.
    pub fn new(lattice: Lattice, qubits: &[usize], couplers: &[[usize; 2]]) -> Result<Self, String> {
        if !lattice.is_valid() {
            return Err(format!("a {} chip of size {} is not supported", lattice.chip, lattice.size));
        }
        let (mut working, mut neighbours) =
            (vec![false; lattice.indices()], vec![Vec::new(); lattice.indices()]);
        for &qubit in qubits {
            lattice.segment(qubit).ok_or_else(|| {
                format!("qubit {qubit} is not on a {} chip of size {}", lattice.chip, lattice.size)
            })?;
            working[qubit] = true;
        }
        for &[a, b] in couplers {
            if a == b || ![a, b].iter().all(|&end| working.get(end) == Some(&true)) {
                return Err(format!("coupler {a}–{b} does not join two working qubits"));
            }
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        for neighbours in &mut neighbours {
            neighbours.sort_unstable();
            neighbours.dedup();
        }
        Ok(Self { lattice, working, neighbours })
    }

    pub fn flawless(lattice: Lattice) -> Self {
        let qubits: Vec<usize> = lattice.segments().map(|(qubit, _)| qubit).collect();
        Self::new(lattice, &qubits, &lattice.couplers()).expect("a lattice's own qubits and couplers")
    }

    pub fn lattice(&self) -> Lattice {
        self.lattice
    }

    /// For each qubit number, whether it works.
    pub fn working(&self) -> &[bool] {
        &self.working
    }

    pub fn neighbours(&self, qubit: usize) -> &[usize] {
        &self.neighbours[qubit]
    }

    pub fn coupled(&self, a: usize, b: usize) -> bool {
        self.neighbours[a].binary_search(&b).is_ok()
    }

    /// The couplers from one set of qubits to another.
    pub fn between<'a>(
        &'a self,
        from: &'a [usize],
        to: &'a [usize],
    ) -> impl Iterator<Item = [usize; 2]> + 'a {
        from.iter().flat_map(move |&a| to.iter().filter(move |&&b| self.coupled(a, b)).map(move |&b| [a, b]))
    }

    pub fn touch(&self, a: &[usize], b: &[usize]) -> bool {
        self.between(a, b).next().is_some()
    }

    /// Whether these qubits, at least one, hang together.
    pub fn is_connected(&self, qubits: &[usize]) -> bool {
        let mut reached = qubits[..qubits.len().min(1)].to_vec();
        while let Some(&next) =
            qubits.iter().find(|&qubit| !reached.contains(qubit) && self.touch(&[*qubit], &reached))
        {
            reached.push(next);
        }
        !qubits.is_empty() && reached.len() == qubits.len()
    }
}
