//! NumPy's `.npz`, and SciPy's sparse matrices within one.

use super::npy::Array;
use crate::data::text::quoted;
use crate::data::{Data, limits};
use crate::readers::archive::Archive;
use crate::readers::sparse::{Sparse, check_listed};
use crate::readers::variables::Variable;
use crate::readers::{Reader, Remark, check_start, refuse};

type Arrays<'a> = [(&'a str, Array<'a>)];

impl Reader {
    pub(in crate::readers) fn npz(&mut self, mut archive: Archive) -> Result<Data<'static>, Remark> {
        self.notes.format = "NumPy archive".into();
        let names = archive.names();
        self.check_entries(&mut archive, &names)?;
        let mut files = Vec::new();
        for (index, name) in names.iter().enumerate().filter(|(_, name)| !name.starts_with("__MACOSX")) {
            if let Some(name) = name.strip_suffix(".npy") {
                // The header is enough to refuse an array that is too large, if it is the one to be read.
                let start = archive.start(index)?;
                let is_too_large = check_start(&start, &self.recipe).is_err();
                files.push((name, if is_too_large { start.into() } else { archive.entry(index, self)? }));
            }
        }
        let parsed: Vec<_> =
            files.iter().map(|(name, bytes)| Array::parse(bytes).map(|array| (*name, array))).collect();
        if parsed.iter().all(Result::is_err) {
            return Err(parsed.into_iter().find_map(Result::err).expect("at least one file"));
        }
        if let Some(refusal) = parsed.iter().find_map(|array| array.as_ref().err()) {
            self.notice(format!("An array was passed over: {refusal}."));
        }
        let arrays: Vec<_> = parsed.into_iter().flatten().collect();
        if let Some(format) =
            part(&arrays, "format").ok().and_then(Array::strings).filter(|_| part(&arrays, "shape").is_ok())
        {
            self.notes.format = "SciPy sparse matrix".into();
            return self.scipy(&arrays, &format.concat());
        }
        let variables: Vec<_> = arrays
            .iter()
            .map(|(name, array)| Variable { name: name.to_string(), shape: array.shape.clone() })
            .collect();
        let mut dataset = self.choose(&variables, |reader, index| arrays[index].1.dataset(reader))?;
        let lists = arrays.iter().filter_map(|(name, array)| Some((name.to_string(), array.strings()?)));
        self.label_modes(&mut dataset, &lists.collect::<Vec<_>>());
        Ok(dataset)
    }

    /// Refuses a sparse matrix with too many ones, before its indices take any memory.
    fn check_entries(&mut self, archive: &mut Archive, names: &[String]) -> Result<(), Remark> {
        let entries =
            ["format.npy", "shape.npy", "data.npy"].map(|part| names.iter().position(|name| name == part));
        let [Some(_), Some(shape), Some(data)] = entries else { return Ok(()) };
        let stated = Array::parse(&archive.start(data)?).map_or(0, |data| limits::cells(&data.shape));
        let shape = Array::parse(&archive.start(shape)?).and_then(|shape| Ok(shape.numbers()?.indices()));
        check_listed(&shape.unwrap_or_default(), stated, || {
            let values = archive.entry(data, self)?;
            self.inflated -= values.len() as u64;
            Ok(Array::parse(&values)?.numbers()?.count_nonzero())
        })
    }

    fn scipy(&mut self, arrays: &Arrays, format: &str) -> Result<Data<'static>, Remark> {
        let numbers = |name: &str| part(arrays, name)?.numbers();
        let (shape, data) = (numbers("shape")?.indices(), numbers("data")?);
        if let Some(major) = ["csr", "csc"].iter().position(|&other| other == format) {
            return data.compressed(&shape, major, numbers("indptr")?, numbers("indices")?, self);
        }
        let mut cells = Sparse::new(&shape, self)?;
        let coordinates = match format {
            "coo" if part(arrays, "coords").is_ok() => numbers("coords")?.indices(),
            "coo" => [numbers("row")?.indices(), numbers("col")?.indices()].concat(),
            _ => refuse!("SciPy's {} format is not read; save the matrix after .tocsr()", quoted(format)),
        };
        if coordinates.len() != data.len() * shape.len() {
            refuse!("the sparse matrix is damaged: its parts do not fit together");
        }
        for entry in 0..data.len() {
            let place: Vec<usize> = coordinates[entry..].iter().step_by(data.len()).copied().collect();
            cells.set(&place, data.get(entry)).map_err(|outside| format!("entry {} {outside}", entry + 1))?;
        }
        Ok(cells.finish(self))
    }
}

fn part<'a>(arrays: &'a Arrays, wanted: &str) -> Result<&'a Array<'a>, Remark> {
    let found = arrays.iter().find(|(name, _)| *name == wanted).map(|(_, array)| array);
    found.ok_or_else(|| Remark::new(format!("the sparse matrix is damaged: it lacks its \"{wanted}\"")))
}
