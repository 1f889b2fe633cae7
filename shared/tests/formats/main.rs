//! The readers, through their front door. The files are made here, by writers of the tests' own.

mod refusals;
mod round_trips;
mod tables;
mod writers;

use shared::formats::{self, Dataset, ReadOptions};

/// Options are given as their JSON.
fn read(bytes: impl AsRef<[u8]>, name: &str, options: &str) -> Result<Dataset, String> {
    let options: ReadOptions = serde_json::from_str(&format!("{{{options}}}")).unwrap();
    formats::read(bytes.as_ref(), name, &options).0.map_err(|refusal| refusal.0)
}

/// The shape, and the cells with `?` for missing: `2x2 10?1`.
fn spelled(dataset: &Dataset) -> String {
    let shape: Vec<String> = dataset.cells.shape().iter().map(usize::to_string).collect();
    let cells: String = (0..dataset.cells.ones().len())
        .map(|at| dataset.cells.get(at).map_or('?', |one| if one { '1' } else { '0' }))
        .collect();
    format!("{} {cells}", shape.join("x"))
}

fn labels(dataset: &Dataset, mode: usize) -> String {
    dataset.modes[mode].labels.clone().unwrap_or_default().join("|")
}
