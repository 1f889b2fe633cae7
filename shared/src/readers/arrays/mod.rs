//! Binary arrays: NumPy's and MATLAB's, and those in memory.

mod mat;
mod memory;
mod npy;
mod npz;
mod numbers;

pub(super) use mat::is_mat;
pub use memory::ArrayReader;

use super::Reader;
use crate::data::Data;
use crate::data::text::quoted;

/// The shape of the dense array that a file begins with. Where a file may hold several, only if `is_any_taken`.
pub(super) fn announced_shape(start: &[u8], is_any_taken: bool) -> Option<Vec<usize>> {
    match start {
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => npy::Array::parse(start).ok().map(|array| array.shape),
        _ if !is_any_taken => None,
        // A zip file's first entry comes after its name and its extra fields. It can be read if it is only stored.
        [b'P', b'K', 3, 4, ..] => {
            let length = |at: usize| Some(usize::from(u16::from_le_bytes(*start.get(at..)?.first_chunk()?)));
            announced_shape(start.get(30 + length(26)? + length(28)?..)?, false)
        }
        _ => mat::announced_shape(start),
    }
}

impl Reader {
    /// Gives each mode the list of strings that alone has its length.
    fn label_modes(&mut self, dataset: &mut Data, lists: &[(String, Vec<String>)]) {
        let shape = dataset.tensor.shape();
        for (axis, mode) in dataset.modes.iter_mut().enumerate() {
            let fitting: Vec<_> = lists.iter().filter(|(_, labels)| labels.len() == shape[axis]).collect();
            if let [(name, labels)] = fitting[..] {
                let twins = shape[..axis].iter().filter(|&&size| size == shape[axis]).count();
                mode.name = if twins == 0 { name.clone() } else { format!("{name} {}", twins + 1) };
                mode.labels = Some(labels.clone());
                self.notice(format!("Mode {} takes its labels from {}.", axis + 1, quoted(name)));
            }
        }
    }
}
