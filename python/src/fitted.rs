//! A result's parts as arrays and plain values.

use numpy::{IntoPyArray, PyArray1, PyArray2, PyArrayDyn};
use pyo3::prelude::*;
use shared::run::Ending;
use shared::story::{Story, Voice};

use crate::data::Data;
use crate::refusal;

/// A pattern's number, a mode's name, and the pattern's indices there with their labels.
type Side<'py> = (usize, String, Bound<'py, PyArray1<usize>>, Vec<String>);
/// A pattern's number, name and heading, and a group's lift and share of resamples.
type Card = (usize, Option<String>, String, Option<f64>, Option<f64>);

#[pyclass(frozen, module = "boolweave._engine")]
pub struct Fitted(pub shared::Fitted);

#[pymethods]
impl Fitted {
    #[new]
    fn from_json(py: Python, json: &[u8]) -> PyResult<Self> {
        py.detach(|| shared::Fitted::from_json(json)).map(Self).map_err(refusal)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// For pickle.
    fn __getnewargs__(&self) -> (Vec<u8>,) {
        (self.to_json().into(),)
    }

    fn errors(&self) -> u64 {
        self.0.errors()
    }

    fn seconds(&self) -> f64 {
        self.0.report().document.seconds
    }

    fn ending(&self) -> &str {
        match self.0.ending() {
            Ending::Done => "done",
            Ending::TimeLimit => "time-limit",
            Ending::Cancelled => "cancelled",
            Ending::Budget => "budget",
            Ending::Failed(reason) => reason,
        }
    }

    fn structure(&self) -> String {
        self.0.report().structure()
    }

    fn einsum(&self) -> String {
        self.0.network().einsum()
    }

    fn nodes<'py>(&self, py: Python<'py>) -> Vec<Bound<'py, PyArrayDyn<bool>>> {
        py.detach(|| self.0.nodes()).into_iter().map(|node| node.into_pyarray(py)).collect()
    }

    fn reconstruct<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArrayDyn<bool>>> {
        Ok(py.detach(|| self.0.reconstruct()).map_err(refusal)?.into_pyarray(py))
    }

    fn transform<'py>(&self, py: Python<'py>, rows: &Data) -> PyResult<Bound<'py, PyArray2<bool>>> {
        Ok(py.detach(|| self.0.transform(&rows.inner)).map_err(refusal)?.into_pyarray(py))
    }

    fn scores<'py>(&self, py: Python<'py>, data: &Data) -> PyResult<Bound<'py, PyArrayDyn<f32>>> {
        Ok(py.detach(|| self.0.scores(&data.inner)).map_err(refusal)?.into_pyarray(py))
    }

    fn sides<'py>(&self, py: Python<'py>) -> Vec<Side<'py>> {
        let (patterns, modes) = (py.detach(|| self.0.patterns()), self.0.report().document.modes());
        let sides = patterns.iter().flat_map(|pattern| (0..modes.len()).map(move |mode| (pattern, mode)));
        let side = |(pattern, mode): (&shared::Pattern, usize)| {
            let members = PyArray1::from_slice(py, pattern.members(mode));
            (pattern.number(), modes[mode].name.clone(), members, pattern.labels(mode))
        };
        sides.map(side).collect()
    }

    /// The verdict, and the cards.
    fn overview(&self, py: Python, data: Option<&Data>) -> PyResult<(String, Vec<Card>)> {
        let overview = self.tell(py, data, |story| story.overview(Voice::Owner))?;
        let resamples = self.0.report().groups.as_ref().map(|groups| f64::from(groups.resamples));
        let cards = overview.cards.iter().zip(self.0.patterns()).map(|(card, pattern)| {
            let (name, group) = (pattern.name().map(str::to_owned), pattern.group());
            let returns = group.zip(resamples).map(|(group, resamples)| f64::from(group.returns) / resamples);
            (pattern.number(), name, card.heading(), group.map(|group| group.lift()), returns)
        });
        Ok((overview.headline.clone(), cards.collect()))
    }

    fn html(&self, py: Python, data: Option<&Data>) -> PyResult<String> {
        self.tell(py, data, shared::figures::excerpt)
    }

    fn qubos(&self, py: Python, data: Option<&Data>) -> PyResult<Vec<u8>> {
        let qubos = || match data {
            Some(data) => self.0.qubos(Some(&data.inner)),
            None => self.0.qubos(self.0.report().data().as_ref()),
        };
        py.detach(qubos).map_err(refusal)
    }
}

impl Fitted {
    /// Without data, it takes any that the document holds.
    fn tell<T: Send>(&self, py: Python, data: Option<&Data>, tell: fn(&Story) -> T) -> PyResult<T> {
        py.detach(|| {
            let held = data.is_none().then(|| self.0.report().data()).flatten();
            self.0
                .story(data.map(|data| &data.inner).or(held.as_ref()))
                .map(|story| tell(&story))
                .map_err(refusal)
        })
    }
}
