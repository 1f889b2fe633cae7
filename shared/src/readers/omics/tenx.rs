//! 10x Genomics' folder: Matrix Market, with a list of its genes and one of its cells beside it.

use crate::data::{Data, Mode};
use crate::readers::archive::Archive;
use crate::readers::{Reader, Remark, refuse};

/// If an entry is such a matrix, the entries of its two lists. Public archives put a sample's name before all three.
pub(in crate::readers) fn companions(entry: usize, names: &[String]) -> Option<[usize; 2]> {
    let stem = names[entry].trim_end_matches(".gz").strip_suffix("matrix.mtx")?;
    let find = |list: &str| {
        names.iter().position(|name| name.trim_end_matches(".gz").strip_prefix(stem) == Some(list))
    };
    Some([find("features.tsv").or_else(|| find("genes.tsv"))?, find("barcodes.tsv")?])
}

impl Reader {
    pub(in crate::readers) fn label_cells(
        &mut self,
        mut data: Data<'static>,
        lists: [usize; 2],
        archive: &mut Archive,
    ) -> Result<Data<'static>, Remark> {
        self.notes.format = "10x matrix".into();
        // A gene has its id first, and then its symbol.
        for (axis, (name, field)) in [("gene", 1), ("cell", 0)].into_iter().enumerate() {
            let packed = archive.entry(lists[axis], self)?;
            let bytes = self.unzipped(&packed)?;
            let text = self.decode(&bytes)?;
            let lines = text.lines().filter(|line| !line.trim().is_empty());
            let (found, size) = (lines.clone().count(), data.tensor.shape()[axis]);
            if found != size {
                refuse!("the matrix has {size} {name}s, but their list has {found} lines");
            }
            let label =
                |line: &str| line.split('\t').take(field + 1).last().unwrap_or(line).trim().to_owned();
            data.modes[axis] = Mode { name: name.into(), labels: Some(lines.map(label).collect()) };
        }
        Ok(data)
    }
}
