//! Moving packed cells between axes.

use super::words::{deposit, or_run, read, set_bits};

/// An axis with its stride, in bits, on either side of a copy.
#[derive(Clone, Copy)]
pub(super) struct Axis {
    pub size: usize,
    pub from: usize,
    pub to: usize,
}

/// ORs `source` into `target` so that the target's axis `k` is the source's `axes[k]`.
pub(super) fn permute(source: &[u64], shape: &[usize], axes: &[usize], target: &mut [u64]) {
    let mut outer = merged_axes(shape, axes);
    let Some(innermost) = outer.pop() else { return target.copy_from_slice(source) };
    match outer.iter().position(|axis| axis.from == 1) {
        None => {
            for_each_offset(&outer, 0, 0, &mut |from, to| or_run(target, to, source, from, innermost.size))
        }
        Some(position) => {
            let columns = outer.remove(position);
            for_each_offset(&outer, 0, 0, &mut |from, to| {
                transpose(source, from, target, to, innermost, columns)
            });
        }
    }
}

/// The target's axes, without those of size 1 and with neighbours that stay neighbours joined.
fn merged_axes(shape: &[usize], axes: &[usize]) -> Vec<Axis> {
    let mut merged: Vec<Axis> = Vec::with_capacity(axes.len());
    let mut to: usize = shape.iter().product();
    for &axis in axes.iter().filter(|&&axis| shape[axis] > 1) {
        let (size, from) = (shape[axis], shape[axis + 1..].iter().product());
        to /= size;
        match merged.last_mut() {
            Some(last) if last.from == from * size => *last = Axis { size: last.size * size, from, to },
            _ => merged.push(Axis { size, from, to }),
        }
    }
    merged
}

fn for_each_offset(axes: &[Axis], from: usize, to: usize, visit: &mut impl FnMut(usize, usize)) {
    match axes {
        [] => visit(from, to),
        [axis] => (0..axis.size).for_each(|i| visit(from + i * axis.from, to + i * axis.to)),
        [axis, rest @ ..] => {
            (0..axis.size).for_each(|i| for_each_offset(rest, from + i * axis.from, to + i * axis.to, visit));
        }
    }
}

/// Transposes a matrix in tiles. `columns` is contiguous in the source, and `rows` in the target.
pub(super) fn transpose(
    source: &[u64],
    from: usize,
    target: &mut [u64],
    to: usize,
    rows: Axis,
    columns: Axis,
) {
    for top in (0..rows.size).step_by(64) {
        for left in (0..columns.size).step_by(64) {
            let (height, width) = ((rows.size - top).min(64), (columns.size - left).min(64));
            let (from, to) = (from + top * rows.from + left, to + left * columns.to + top);
            let lines = (0..height).map(|row| read(source, from + row * rows.from, width));
            if height * width <= 64 {
                for (row, line) in lines.enumerate() {
                    set_bits(line).for_each(|column| deposit(target, to + column * columns.to + row, 1));
                }
                continue;
            }
            let mut tile = [0; 64];
            tile.iter_mut().zip(lines).for_each(|(slot, line)| *slot = line);
            transpose_tile(&mut tile);
            for (column, &line) in tile[..width].iter().enumerate() {
                deposit(target, to + column * columns.to, line);
            }
        }
    }
}

/// Swaps the off-diagonal quarters of a 64 × 64 tile, then of each quarter, and so on.
pub(super) fn transpose_tile(tile: &mut [u64; 64]) {
    #[inline(always)]
    fn swap<const HALF: usize>(tile: &mut [u64; 64]) {
        let mask = u64::MAX / ((1 << HALF) + 1);
        for block in tile.chunks_exact_mut(2 * HALF) {
            let (upper, lower) = block.split_at_mut(HALF);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let difference = (*upper >> HALF ^ *lower) & mask;
                *lower ^= difference;
                *upper ^= difference << HALF;
            }
        }
    }
    swap::<32>(tile);
    swap::<16>(tile);
    swap::<8>(tile);
    swap::<4>(tile);
    swap::<2>(tile);
    swap::<1>(tile);
}
