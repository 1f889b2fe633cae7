//! A result with all that is known of it: a [`Document`], and the fields that it cannot hold.

use std::collections::BTreeMap;

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Map, Value};

use super::annotations::{self, PatternRecord};
use super::document::{parse_fault, without_mark};
use super::verdict::Verdict;
use super::{ByTotals, Document, FORMAT, Group, Groups, Holdout, Input, Profile, Revision};
use crate::columns::qpu::QpuUse;
use crate::data::cost::Fit;
use crate::data::limits::{self, MAX_ORDER};
use crate::data::recipe::{Recipe, Role};
use crate::data::sparse::{PackedLists, Tensor};
use crate::data::{Data, Descriptor};
use crate::settings::{Aim, Limits, Model, Request};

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
    /// Of the work in the trace, what a run with a thread for each lane has to wait for. It is left out if that is all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub longest_path: Option<u64>,
    /// How the data's file was read, unless there was nothing to choose or to guess.
    #[serde(flatten, serialize_with = "without_describing")]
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
    /// Present if it began from other patterns, or was edited.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub revision: Option<Revision>,
    /// From whoever shared it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// What the network cannot say of its patterns.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub patterns: Vec<PatternRecord>,
    /// See [`Annotations::renamed`](super::Annotations::renamed).
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) renamed: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) profiles: Vec<Profile>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sparse_data: Option<PackedLists>,
    /// Only with the data.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) descriptors: Vec<Descriptor>,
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
            longest_path: None,
            reading: None,
            holdout: None,
            qpu_use: None,
            own_solver: false,
            revision: None,
            note: None,
            patterns: Vec::new(),
            renamed: BTreeMap::new(),
            profiles: Vec::new(),
            sparse_data: None,
            descriptors: Vec::new(),
        }
    }
}

impl Report {
    /// Reads a result of any format from outside, and checks everything but its counts of mistakes.
    pub fn parse(json: &[u8]) -> Result<Self, String> {
        #[derive(Default, Deserialize)]
        #[serde(default)]
        struct Additions {
            fit: Option<Fit>,
            request: Option<Request>,
            aim: Option<Aim>,
            limits: Limits,
            start_densities: Option<[f64; 2]>,
            revision: Option<Revision>,
            compared: Option<Comparison>,
            groups: Option<Groups>,
            totals: Option<ByTotals>,
            lower_bound: Option<usize>,
            longest_path: Option<u64>,
            reading: Option<Recipe>,
            holdout: Option<Holdout>,
            qpu_use: Option<QpuUse>,
            own_solver: bool,
            note: Option<String>,
            patterns: Vec<PatternRecord>,
            sparse_data: Option<PackedLists>,
            describing: Vec<usize>,
            renamed: BTreeMap<String, String>,
            profiles: Vec<Profile>,
            descriptors: Vec<Descriptor>,
        }
        let document = Document::parse_up_to(LATEST_FORMAT, json)?;
        let mut added: Additions = serde_json::from_slice(without_mark(json)).map_err(parse_fault)?;
        for place in added.describing {
            let given = added.reading.as_mut().and_then(|recipe| recipe.roles.get_mut(place));
            given.ok_or("the result is not valid: it lacks a describing column's role")?.role =
                Role::Describe;
        }
        let report = Self {
            document,
            fit: added.fit,
            request: added.request.map(|request| Request {
                aim: added.aim.unwrap_or(request.aim),
                limits: added.limits,
                start_densities: added.start_densities,
                ..request
            }),
            groups: added.groups,
            totals: added.totals,
            compared: added.compared,
            lower_bound: added.lower_bound,
            longest_path: added.longest_path,
            reading: added.reading,
            holdout: added.holdout,
            qpu_use: added.qpu_use,
            own_solver: added.own_solver,
            revision: added.revision,
            note: added.note,
            patterns: added.patterns,
            sparse_data: added.sparse_data,
            renamed: added.renamed,
            profiles: added.profiles,
            descriptors: added.descriptors,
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
        if self.revision.as_ref().is_some_and(|revision| !revision.fits(&self.document.network)) {
            return Err("its patterns' numbers do not fit its network");
        }
        if self.profiles.len().max(self.descriptors.len()) > Descriptor::MAX_COLUMNS
            || !self.profiles.iter().all(|profile| profile.fits(&shape))
            || !self.descriptors.iter().all(|descriptor| descriptor.fits(&shape))
        {
            return Err("its describing columns do not fit its shape");
        }
        annotations::validate(&self.note, &self.patterns, &self.renamed)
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
        let (recipe, descriptors) = (self.reading.clone(), self.descriptors.clone());
        let Some(lists) = &self.sparse_data else {
            return Some(Data { recipe, descriptors, ..self.document.dataset()?.into() });
        };
        let tensor = lists.unpack(&self.document.network.shape())?.into();
        let (name, modes) = (self.document.title.clone().unwrap_or_default(), self.document.modes());
        Some(Data { name, tensor, modes, recipe, descriptors })
    }

    /// The same result with the data inside, or without it.
    pub fn with_data(mut self, data: Option<&Data>) -> Self {
        self.document.input = self.document.input.or(data.map(Input::of));
        let is_sparse = |tensor: &Tensor| {
            limits::cells(tensor.shape()) > PACKED_CELLS[0].max(PACKED_CELLS[1] * tensor.count_listed())
        };
        let alignment = data.and_then(|data| self.document.align(data).ok()).unwrap_or_default();
        let data = data.map(|data| alignment.or(data));
        let (tensor, shape) = (data.map(|data| &data.tensor), self.document.network.shape());
        let descriptors = data.iter().flat_map(|data| &data.descriptors);
        self.descriptors = descriptors.filter(|descriptor| descriptor.fits(&shape)).cloned().collect();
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

/// Earlier releases refuse a request with a key that they lack, so the newer keys stand beside it. What
/// was kept is marked on the patterns. And a result without a holdout is written back as it was stored.
fn for_every_release<S: Serializer>(request: &Option<Request>, serializer: S) -> Result<S::Ok, S::Error> {
    let mut fields = Vec::new();
    if let Value::Object(mut request) = serde_json::json!(request) {
        request.retain(|key, value| key != "holdout" || !value.is_null());
        request.remove("keep");
        fields.extend(["aim", "start_densities"].into_iter().filter_map(|key| request.remove_entry(key)));
        let limits = Map::from_iter(Limits::KEYS.iter().filter_map(|key| request.remove_entry(*key)));
        fields.extend((!limits.is_empty()).then(|| ("limits".into(), limits.into())));
        fields.push(("request".into(), request.into()));
    }
    serializer.collect_map(fields)
}

/// They refuse an unknown role too. To them a describing column is left out, and its place stands beside the recipe.
fn without_describing<S: Serializer>(recipe: &Option<Recipe>, serializer: S) -> Result<S::Ok, S::Error> {
    let (mut fields, mut describing) = (serializer.serialize_map(None)?, Vec::new());
    if let Some(mut recipe) = recipe.clone() {
        for (place, given) in
            recipe.roles.iter_mut().enumerate().filter(|(_, given)| given.role == Role::Describe)
        {
            given.role = Role::Skip;
            describing.push(place);
        }
        fields.serialize_entry("reading", &recipe)?;
    }
    if !describing.is_empty() {
        fields.serialize_entry("describing", &describing)?;
    }
    fields.end()
}
