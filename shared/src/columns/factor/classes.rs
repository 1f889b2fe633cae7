use rustc_hash::FxHashMap;

/// Lines grouped by pattern.
pub struct Classes {
    /// The distinct patterns, in order of first appearance.
    pub patterns: Vec<u64>,
    /// The class of each line.
    pub of: Vec<u32>,
}

impl Classes {
    pub fn new(rank: usize, lines: &[u64]) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let mut patterns = Vec::new();
        let mut class = |slot: &mut u32, pattern: u64| {
            if *slot == UNSEEN {
                *slot = patterns.len() as u32;
                patterns.push(pattern);
            }
            *slot
        };
        let of = if rank <= 10 {
            let mut slots = vec![UNSEEN; 1 << rank];
            lines.iter().map(|&pattern| class(&mut slots[pattern as usize], pattern)).collect()
        } else {
            let mut slots = FxHashMap::default();
            lines.iter().map(|&pattern| class(slots.entry(pattern).or_insert(UNSEEN), pattern)).collect()
        };
        Self { patterns, of }
    }
}
