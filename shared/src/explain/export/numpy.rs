use crate::data::bits::Cells;
use crate::data::network::Network;

/// An `.npy` of `bool`, or of `float32` with NaN if cells are missing.
pub fn npy(cells: &Cells) -> Vec<u8> {
    let positions = 0..cells.ones().len();
    match cells.known() {
        None => {
            let mut bytes = array("|b1", cells.shape(), std::iter::empty());
            let end = bytes.len() + positions.len();
            bytes.reserve_exact(positions.len() + 64);
            // The multiplication copies eight bits to each byte, of which the mask keeps one.
            let spread = |bits: u8| {
                (((u64::from(bits) * 0x0101_0101_0101_0101) & 0x8040_2010_0804_0201) + 0x7f7f_7f7f_7f7f_7f7f)
                    >> 7
                    & 0x0101_0101_0101_0101
            };
            for word in cells.ones().words() {
                bytes.extend_from_slice(
                    word.to_le_bytes().map(|bits| spread(bits).to_le_bytes()).as_flattened(),
                );
            }
            bytes.truncate(end);
            bytes
        }
        Some(_) => {
            npy_of_floats(cells.shape(), positions.map(|at| cells.get(at).map_or(f32::NAN, f32::from)))
        }
    }
}

/// An `.npy` of `float32`.
pub(super) fn npy_of_floats(shape: &[usize], numbers: impl Iterator<Item = f32>) -> Vec<u8> {
    array("<f4", shape, numbers.flat_map(f32::to_le_bytes))
}

impl Network {
    /// The subscripts with which NumPy's `einsum` multiplies its nodes out.
    pub fn einsum(&self) -> String {
        let labels: Vec<&str> = self.modes.iter().map(String::as_str).chain(self.bonds()).collect();
        // NumPy knows only the 52 letters; opt_einsum takes any further characters.
        let letters: Vec<char> = ('a'..='z').chain('A'..='Z').chain('\u{100}'..).take(labels.len()).collect();
        let term = |indices: &[String]| -> String {
            indices
                .iter()
                .filter_map(|label| labels.iter().position(|other| other == label))
                .map(|at| letters[at])
                .collect()
        };
        let terms: Vec<String> = self.nodes.iter().map(|node| term(&node.indices)).collect();
        format!("{}->{}", terms.join(","), term(&self.modes))
    }
}

/// The files of an `.npz`: `node0`, `node1`, …, and `einsum`.
pub(super) fn nodes(network: &Network) -> Vec<(String, Vec<u8>)> {
    let einsum = network.einsum();
    let text = array(
        &format!("<U{}", einsum.chars().count()),
        &[],
        einsum.chars().flat_map(|char| u32::from(char).to_le_bytes()),
    );
    let nodes = network
        .nodes
        .iter()
        .enumerate()
        .map(|(index, node)| (format!("node{index}.npy"), npy(&node.bits.clone().into())));
    nodes.chain([("einsum.npy".to_owned(), text)]).collect()
}

fn array(descr: &str, shape: &[usize], data: impl Iterator<Item = u8>) -> Vec<u8> {
    let sizes: String = shape.iter().map(|size| format!("{size}, ")).collect();
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({sizes}), }}");
    // The data starts on a multiple of 64 bytes, after ten of magic, version and length.
    let width = (header.len() + 11).next_multiple_of(64) - 11;
    let mut bytes = b"\x93NUMPY\x01\x00".to_vec();
    bytes.extend((width as u16 + 1).to_le_bytes());
    bytes.extend(format!("{header:width$}\n").bytes().chain(data));
    bytes
}
