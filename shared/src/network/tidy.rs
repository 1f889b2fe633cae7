use super::Network;

impl Network {
    /// Drops each bond component whose slice is empty in some node, and so covers nothing.
    /// A bond keeps at least one component.
    pub fn without_idle_components(mut self) -> Self {
        while let Some((bond, busy)) = self.bonds().into_iter().find_map(|bond| self.busy_components(bond)) {
            for node in &mut self.nodes {
                if let Some(axis) = node.axis(&bond) {
                    node.bits = node.bits.select(axis, &busy);
                }
            }
        }
        self
    }

    /// The components to keep, if they are not all.
    fn busy_components(&self, bond: &str) -> Option<(String, Vec<usize>)> {
        let size = self.size(bond)?;
        let busy_in = |component| {
            self.nodes_on(bond).into_iter().map(move |node| self.nodes[node].sliced(bond, component))
        };
        let mut busy: Vec<usize> = (0..size)
            .filter(|&component| busy_in(component).all(|slice| slice.bits.count_ones() > 0))
            .collect();
        if busy.is_empty() {
            busy.push(0);
        }
        (busy.len() < size).then(|| (bond.to_owned(), busy))
    }
}
