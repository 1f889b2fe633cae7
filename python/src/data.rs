//! Arrays and files to the engine's data.

use std::fmt::Display;
use std::str::FromStr;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use shared::formats::{self, ArrayReader, Mode, Notes, Recipe, Remark};

use crate::fitted::Fitted;
use crate::refusal;

/// Options of the command line, each with one value.
pub type Options = Vec<(String, String)>;
/// NumPy's name of a type, numbers of that type, and for a sparse array their indices.
type Piece<'py> = (String, PyReadonlyArray1<'py, u8>, PyReadonlyArray1<'py, usize>);

#[pyclass(frozen, module = "boolweave._engine")]
pub struct Data {
    pub inner: formats::Data<'static>,
    #[pyo3(get)]
    notices: Vec<String>,
}

#[pymethods]
impl Data {
    #[staticmethod]
    fn of_array(
        shape: Vec<usize>,
        form: &str,
        pieces: &Bound<PyAny>,
        modes: Vec<(String, Option<Vec<String>>)>,
        reading: Options,
        title: Option<String>,
    ) -> PyResult<Self> {
        let reader = match form {
            "sparse" => ArrayReader::sparse(&shape, &recipe(reading)?),
            order => ArrayReader::dense(&shape, order == "F", &recipe(reading)?),
        };
        let (mut reader, py) = (reader.map_err(refusal)?, pieces.py());
        for piece in pieces.try_iter()? {
            let (dtype, numbers, indices): Piece = piece?.extract()?;
            reader.push(&dtype, numbers.as_slice()?, indices.as_slice()?).map_err(refusal)?;
        }
        let modes = modes.into_iter().map(|(name, labels)| Mode { name, labels }).collect();
        Self::new(py.detach(|| reader.finish(modes)), title)
    }

    /// Without options, it is read as the file of the result `like` was.
    #[staticmethod]
    fn of_file(
        py: Python,
        bytes: &[u8],
        name: &str,
        like: Option<&Fitted>,
        reading: Options,
        title: Option<String>,
    ) -> PyResult<Self> {
        let recipe = recipe(reading)?;
        let given = Some(&recipe).filter(|given| **given != Recipe::default());
        let open = || match like.map(|fitted| fitted.0.report().open_later(bytes, name, given)) {
            None => formats::open(bytes, name, &recipe),
            Some(Ok((data, notes))) => (Ok(data), notes),
            Some(Err(remark)) => (Err(remark), Notes::default()),
        };
        Self::new(py.detach(open), title)
    }

    fn qubos(&self, py: Python, rows: &Self, weight: f64) -> PyResult<Vec<u8>> {
        py.detach(|| formats::export::qubos(&self.inner, &rows.inner, weight)).map_err(refusal)
    }
}

impl Data {
    fn new(
        (data, notes): (Result<formats::Data<'static>, Remark>, Notes),
        title: Option<String>,
    ) -> PyResult<Self> {
        let mut inner = data.map_err(refusal)?;
        inner.name = title.unwrap_or(inner.name);
        Ok(Self { inner, notices: notes.notices.iter().map(Remark::to_string).collect() })
    }
}

fn recipe(options: Options) -> PyResult<Recipe> {
    let mut recipe = Recipe::default();
    for (name, text) in options {
        set(&mut recipe, &name, text.clone())
            .map_err(|fault| refusal(format!("{name} cannot be {text:?}: {fault}")))?;
    }
    Ok(recipe)
}

fn set(recipe: &mut Recipe, name: &str, text: String) -> Result<(), String> {
    fn parsed<T: FromStr<Err: Display>>(text: &str) -> Result<T, String> {
        text.parse().map_err(|fault: T::Err| fault.to_string())
    }
    match name {
        "variable" => recipe.variable = Some(text),
        "columns" => recipe.columns.push(text),
        "role" => recipe.roles.push(parsed(&text)?),
        "bin" => recipe.bins.push(parsed(&text)?),
        "threshold" => recipe.threshold = Some(parsed(&text)?),
        "missing" => recipe.missing.push(text),
        "yes" => recipe.yes.push(text),
        "no" => recipe.no.push(text),
        "where" => recipe.filters.push(parsed(&text)?),
        "same_set" => recipe.same_set.push(text),
        "undirected" => recipe.undirected = parsed(&text)?,
        "shape" => recipe.shape = Some(formats::parse_shape(&text)?),
        "modes" => recipe.modes.push(text),
        "header" => recipe.header = parsed(&text).map_err(|_| "it must be auto, yes or no")?,
        "layout" => {
            recipe.layout =
                parsed(&text).map_err(|_| "it must be auto, grid, long, baskets, sets or coordinates")?
        }
        "dates" => recipe.dates = parsed(&text).map_err(|_| "it must be auto, day-first or month-first")?,
        "keep_case" => recipe.keep_case = parsed(&text)?,
        "encoding" => recipe.encoding = Some(text),
        _ => return Err("there is no such option".into()),
    }
    Ok(())
}
