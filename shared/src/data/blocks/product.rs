//! A block as the product of its sides, each a list of indices.

/// A block's indices in each mode, in ascending order.
pub(crate) type Sides = Vec<Vec<u32>>;

pub(crate) fn volume(sides: &[Vec<u32>]) -> u64 {
    sides.iter().map(|side| side.len() as u64).product()
}

/// Visits the cells of a product in row-major order, until `visit` says no.
pub(crate) fn each_cell(sides: &[Vec<u32>], visit: &mut impl FnMut(&[usize]) -> bool) -> bool {
    fn from(
        mode: usize,
        sides: &[Vec<u32>],
        cell: &mut [usize],
        visit: &mut impl FnMut(&[usize]) -> bool,
    ) -> bool {
        let Some(side) = sides.get(mode) else { return visit(cell) };
        side.iter().all(|&index| {
            cell[mode] = index as usize;
            from(mode + 1, sides, cell, visit)
        })
    }
    from(0, sides, &mut [0; crate::data::limits::MAX_ORDER][..sides.len()], visit)
}
