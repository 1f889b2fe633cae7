//! Binary arrays: NumPy's and MATLAB's.

mod mat;
mod npy;
mod npz;
mod numbers;

pub(super) use mat::is_mat;

use super::{Data, Reader, quoted};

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
