//! A result with all that is known of it: a [`Document`], and the fields that it cannot hold.

use serde::{Deserialize, Serialize, Serializer};
use serde_json::Value;

use super::annotations::{self, PatternRecord};
use super::document::{parse_fault, without_mark};
use super::verdict::Verdict;
use super::{ByTotals, Document, FORMAT, Group, Groups, Holdout, Input};
use crate::columns::qpu::QpuUse;
use crate::data::Data;
use crate::data::cost::Fit;
use crate::data::limits::{self, MAX_ORDER};
use crate::data::recipe::Recipe;
use crate::data::sparse::{PackedLists, Tensor};
use crate::settings::{Aim, Model, Request};

/// The format of a result that [`FORMAT`] cannot hold.
pub const LATEST_FORMAT: u32 = 2;
/// Data that is included is packed as in format 1 up to this many cells, or cells for each listed one.
const PACKED_CELLS: [u64; 2] = [1 << 24, 32];

/// In JSON it is the document's object, with these fields added.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// In format 2, its network may be far too large to multiply out.
    #[serde(flatten)]
    pub document: Document,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fit: Option<Fit>,
    #[serde(flatten, serialize_with = "for_every_release")]
    pub request: Option<Request>,
    /// Present if anything was left automatic.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compared: Option<Comparison>,
    /// Present if the question that it answers is what goes together beyond the totals.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub groups: Option<Groups>,
    /// What the totals alone make of the same data. It is left out where that would take long.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub totals: Option<ByTotals>,
    /// Under the rank exact: no fewer blocks cover the data without errors.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<usize>,
    /// How the data's file was read, unless there was nothing to choose or to guess.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<Recipe>,
    /// How the network fares on the cells that were hidden from its search.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub holdout: Option<Holdout>,
    /// More on the calls that the document logs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub qpu_use: Option<QpuUse>,
    /// Whether a solver of the caller's own stood in for the one that the request names.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub own_solver: bool,
    /// From whoever shared it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// What the network cannot say of its patterns.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub patterns: Vec<PatternRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sparse_data: Option<PackedLists>,
}

/// The networks that an automatic run chose among.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// If not, the result is only the best so far, and no choice.
    pub finished: bool,
    /// Those whose search ran to its end, in order.
    pub candidates: Vec<Candidate>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Candidate {
    pub network: Model,
    /// 0 for no network at all.
    pub rank: usize,
    /// The data's axes, counted from 0, as the network takes them.
    pub mode_order: Vec<usize>,
    pub fit: Fit,
    pub description_bits: f64,
}

impl From<Document> for Report {
    fn from(document: Document) -> Self {
        Self {
            document,
            fit: None,
            request: None,
            compared: None,
            groups: None,
            totals: None,
            lower_bound: None,
            reading: None,
            holdout: None,
            qpu_use: None,
            own_solver: false,
            note: None,
            patterns: Vec::new(),
            sparse_data: None,
        }
    }
}

impl Report {
    /// Reads a result of any format from outside, and checks everything but its counts of mistakes.
    pub fn parse(json: &[u8]) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Additions {
            fit: Option<Fit>,
            request: Option<Request>,
            aim: Option<Aim>,
            compared: Option<Comparison>,
            groups: Option<Groups>,
            totals: Option<ByTotals>,
            lower_bound: Option<usize>,
            reading: Option<Recipe>,
            holdout: Option<Holdout>,
            qpu_use: Option<QpuUse>,
            #[serde(default)]
            own_solver: bool,
            note: Option<String>,
            #[serde(default)]
            patterns: Vec<PatternRecord>,
            sparse_data: Option<PackedLists>,
        }
        let document = Document::parse_up_to(LATEST_FORMAT, json)?;
        let added: Additions = serde_json::from_slice(without_mark(json)).map_err(parse_fault)?;
        let report = Self {
            document,
            fit: added.fit,
            request: added
                .request
                .map(|request| Request { aim: added.aim.unwrap_or(request.aim), ..request }),
            groups: added.groups,
            totals: added.totals,
            compared: added.compared,
            lower_bound: added.lower_bound,
            reading: added.reading,
            holdout: added.holdout,
            qpu_use: added.qpu_use,
            own_solver: added.own_solver,
            note: added.note,
            patterns: added.patterns,
            sparse_data: added.sparse_data,
        };
        report.validate().map_err(|fault| format!("the result is not valid: {fault}"))?;
        Ok(report)
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a report has only string keys")
    }

    fn validate(&self) -> Result<(), &'static str> {
        let (known, shape) = (self.document.known(), self.document.network.shape());
        if self.fit.is_some_and(|fit| !fit.is_possible(known)) {
            return Err("its fit counts more ones, or cells, than there are");
        }
        let is_sound = |Candidate { mode_order, fit, .. }: &Candidate| {
            mode_order.len() <= MAX_ORDER
                && mode_order.iter().all(|&mode| mode < shape.len())
                && fit.is_possible(known)
        };
        if !self.compared.iter().flat_map(|compared| &compared.candidates).all(is_sound) {
            return Err("a network that it compared does not fit its data");
        }
        if self.document.errors == 0
            && self.lower_bound.is_some_and(|bound| bound > self.document.network.rank())
        {
            return Err("its lower bound is above its rank");
        }
        if self.sparse_data.as_ref().is_some_and(|lists| lists.unpack(&shape).is_none()) {
            return Err("its data does not fit its shape");
        }
        if self.holdout.is_some_and(|holdout| !holdout.is_possible(known)) {
            return Err("its holdout counts more ones, or cells, than there are");
        }
        if self.groups.as_ref().is_some_and(|groups| !groups.fits(&self.document.network)) {
            return Err("its groups do not fit its network");
        }
        annotations::validate(&self.note, &self.patterns)
    }

    /// What was asked for, if that was recorded.
    pub fn asked(&self) -> Option<Request> {
        self.request.clone().or_else(|| self.document.settings.clone().map(Request::from))
    }

    /// The figures of a pattern, counted from 0, if the result is one of groups.
    pub fn group(&self, pattern: usize) -> Option<&Group> {
        self.groups.as_ref()?.found.get(pattern)
    }

    /// What a missed one cost its search. The first release knew only 1.
    pub fn weight(&self) -> f64 {
        self.fit.map_or(1.0, |fit| fit.weight)
    }

    /// The kind of network that this is, if that was recorded.
    pub fn model(&self) -> Option<Model> {
        let recorded = self.document.settings.as_ref().map(|settings| Model::Tree(settings.network));
        recorded.or(self.document.network.is_cp().then_some(Model::Cp))
    }

    /// Whether the network has no errors, and its search showed that any of a lower rank would have some.
    pub fn is_proven(&self) -> bool {
        self.document.errors == 0 && self.lower_bound == Some(self.document.network.rank())
    }

    /// `None` if the result says only how many errors it has, or contradicts itself.
    pub fn verdict(&self) -> Option<Verdict> {
        let fit = self.fit.filter(|fit| fit.errors() == self.document.errors)?;
        Some(Verdict::new(&self.document.network, fit, self.document.known()))
    }

    /// As the verdict's. Without one, it is given if the errors leave most ones explained.
    pub fn compression(&self) -> Option<f64> {
        let is_earned =
            self.document.input.as_ref().is_some_and(|input| self.document.errors <= input.ones / 2);
        self.verdict().map_or(is_earned.then(|| self.document.compression()), |verdict| verdict.compression)
    }

    pub fn has_data(&self) -> bool {
        self.sparse_data.is_some() || self.document.input.as_ref().is_some_and(|input| input.data.is_some())
    }

    /// The data, if it is included.
    pub fn data(&self) -> Option<Data<'static>> {
        let recipe = self.reading.clone();
        let Some(lists) = &self.sparse_data else {
            return Some(Data { recipe, ..self.document.dataset()?.into() });
        };
        let tensor = lists.unpack(&self.document.network.shape())?.into();
        Some(Data {
            name: self.document.title.clone().unwrap_or_default(),
            tensor,
            modes: self.document.modes(),
            recipe,
        })
    }

    /// The same result with the data inside, or without it.
    pub fn with_data(mut self, data: Option<&Data>) -> Self {
        self.document.input = self.document.input.or(data.map(Input::of));
        let is_sparse = |tensor: &Tensor| {
            limits::cells(tensor.shape()) > PACKED_CELLS[0].max(PACKED_CELLS[1] * tensor.count_listed())
        };
        let alignment = data.and_then(|data| self.document.align(data).ok()).unwrap_or_default();
        let tensor = data.map(|data| &alignment.or(data).tensor);
        let cells = tensor.filter(|tensor| !is_sparse(tensor)).and_then(|tensor| tensor.dense().ok());
        self.sparse_data = tensor.filter(|_| cells.is_none()).map(PackedLists::new);
        self.document.include(cells.as_deref());
        self.in_lowest_format()
    }

    /// So that the first release opens whatever it can.
    pub(crate) fn in_lowest_format(mut self) -> Self {
        let is_plain = self.sparse_data.is_none() && self.document.network.validate().is_ok();
        self.document.format = if is_plain { FORMAT } else { LATEST_FORMAT };
        self
    }
}

/// Earlier releases refuse a request with a key that they lack, so the aim stands beside it. And a result
/// without a holdout is written back as it was stored.
fn for_every_release<S: Serializer>(request: &Option<Request>, serializer: S) -> Result<S::Ok, S::Error> {
    let mut fields = Vec::new();
    if let Value::Object(mut request) = serde_json::json!(request) {
        request.retain(|key, value| key != "holdout" || !value.is_null());
        fields.extend(request.remove_entry("aim"));
        fields.push(("request".into(), request.into()));
    }
    serializer.collect_map(fields)
}
