//! Views that explain a result.

mod slice;

pub use slice::{Shade, Slice, SliceChoice};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::data::bits::{BitTensor, Cells};
    use crate::data::network::{Kind, Network, Topology};

    /// Two blocks that share the middle cell of a 3 × 3 matrix.
    fn blocks() -> (Network, Cells) {
        let bits =
            |shape: &[usize], cells: &str| BitTensor::from_fn(shape, |at| cells.as_bytes()[at] == b'1');
        let network = Topology::new(Kind::Matrix, &[3, 3], &[2])
            .network([bits(&[3, 2], "101101"), bits(&[2, 3], "110011")]);
        (network, Cells::new(bits(&[3, 3], "011111011"), Some(bits(&[3, 3], "111111110"))))
    }

    #[test]
    #[allow(deprecated)]
    fn a_pattern_counts_what_it_covers() {
        use crate::insight::{Group, patterns};
        let (network, cells) = blocks();
        let found = patterns(&network, "r0", Some(&cells));
        assert_eq!(found[0].groups[0], Group { size: 2, leaders: vec![0, 1] });
        assert_eq!(
            (found[0].cells, found[0].ones, found[0].only_ones, found[0].errors),
            (4, Some(3), Some(2), Some(1))
        );
        assert_eq!((found[1].ones, found[1].errors), (Some(3), Some(0)));
    }

    #[test]
    fn a_slice_tells_every_kind_of_cell_apart() {
        use Shade::*;
        let (network, cells) = blocks();
        let choice = SliceChoice { rows: vec![0], columns: vec![1], fixed: vec![0, 0], sorted: false };
        let (slice, shades) = Slice::new(&choice, Some(&cells), Some((&network, &network.contract())));
        assert_eq!(
            shades,
            [FalseOne, One, MissedOne, One, One, One, Zero, One, MissingOne].map(|shade| shade as u8)
        );
        assert_eq!(slice.rows, [0, 1, 2]);
        let (sorted, _) = Slice::new(
            &SliceChoice { sorted: true, ..choice },
            Some(&cells),
            Some((&network, &network.contract())),
        );
        assert_eq!(sorted.rows, [1, 0, 2]);
    }
}
