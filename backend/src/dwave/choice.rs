//! Choosing a solver by its name, or by Ocean's filters.

use std::cmp::Ordering;

use percent_encoding::percent_decode_str;
use regex_lite::Regex;
use serde_json::{Map, Value, json};
use shared::text::shortened;
use strum::EnumString;

use super::{Fault, Solver};

impl Solver {
    /// Of the online QPUs that match, the first by the filters' `order_by`; then the one with the most
    /// working qubits, which needs the fewest calls; then the least loaded.
    pub fn choose(solvers: Vec<Self>, wanted: Option<&str>) -> Result<Self, Fault> {
        let names = Vec::from_iter(solvers.iter().map(Self::name));
        let offered = if names.is_empty() { "none".into() } else { names.join(", ") };
        let mut filters = filters(wanted.unwrap_or_default().trim());
        let order = match filters.remove("order_by").unwrap_or_default() {
            Value::String(order) => order,
            Value::Null => String::new(),
            _ => return Err(Fault::Configuration("the solver's order_by must be a field's name".into())),
        };
        let mut matching = Vec::new();
        for solver in solvers {
            let facts = Facts::of(&solver);
            if filters.iter().try_fold(true, |all, (filter, value)| Ok(facts.meet(filter, value)? && all))? {
                matching.push((solver, facts));
            }
        }
        if matching.is_empty() {
            return Err(Fault::NoSolver { wanted: shortened(wanted.unwrap_or("any name"), 80), offered });
        }
        let precedence = |(_, a): &(Self, Facts), (_, b): &(Self, Facts)| {
            let orders = [&order, "-num_active_qubits", "avg_load"].map(|order| a.order(b, order));
            orders.into_iter().fold(Ordering::Equal, Ordering::then)
        };
        let online = matching.into_iter().filter(|(solver, _)| solver.is_online());
        online.min_by(precedence).map(|(solver, _)| solver).ok_or(Fault::Offline)
    }
}

/// From a JSON object, or from `name;graph_id=…`.
fn filters(wanted: &str) -> Map<String, Value> {
    if let Ok(filters) = serde_json::from_str(wanted) {
        return filters;
    }
    let text = |escaped: &str| Value::from(percent_decode_str(escaped).decode_utf8_lossy());
    let filter = |part: &str| match part.split_once('=') {
        Some((key, value)) => (format!("version__{key}"), text(value)),
        None => ("name".into(), text(part)),
    };
    wanted.split_terminator(';').map(filter).collect()
}

/// A solver as Ocean's filters see it: its own attributes, among which are its properties.
struct Facts(Value);

impl Facts {
    fn of(solver: &Solver) -> Self {
        let (properties, version) = (json!(solver.properties), &solver.identity["version"]);
        let graph = version["graph_id"].as_str().map(|graph| format!(";graph_id={graph}"));
        Self(json!({
            "name": solver.name(),
            "id": format!("{}{}", solver.name(), graph.unwrap_or_default()),
            "identity": solver.identity,
            "version": version,
            "graph_id": version["graph_id"],
            "online": solver.is_online(),
            "avg_load": solver.avg_load,
            "qpu": true,
            "hybrid": false,
            "software": false,
            "lower_noise": contains(&properties["tags"], &"lower_noise".into()),
            "num_qubits": properties["num_qubits"],
            "num_active_qubits": solver.properties.qubits.len(),
            "properties": properties,
        }))
    }

    fn meet(&self, filter: &str, value: &Value) -> Result<bool, Fault> {
        let named = filter.rsplit_once("__").and_then(|(path, test)| Some((path, Some(test.parse().ok()?))));
        let (path, test) = named.unwrap_or((filter, None));
        let [parameter, property, own] =
            [&self.0["properties"]["parameters"], &self.0["properties"], &self.0]
                .map(|within| path.split("__").fold(within, |within, key| &within[key]));
        let (fact, usual) = match (parameter, property) {
            (Value::Null, Value::Null) => (own, Test::Eq),
            (Value::Null, _) => (property, Test::Eq),
            _ => (parameter, Test::Available),
        };
        test.unwrap_or(usual).holds(fact, value).ok_or_else(|| {
            let [filter, value] = [filter, &value.to_string()].map(|text| shortened(text, 60));
            Fault::Configuration(format!("the solver filter {filter:?} cannot take {value}"))
        })
    }

    /// By a dotted path, after a minus for the largest first. A solver that lacks it comes last.
    fn order(&self, other: &Self, order: &str) -> Ordering {
        let path = order.trim_start_matches('-');
        let [own, others] =
            [self, other].map(|facts| path.split('.').fold(&facts.0, |within, key| &within[key]));
        match compare(own, others) {
            Some(ordering) if path != order => ordering.reverse(),
            ordering => ordering.unwrap_or(own.is_null().cmp(&others.is_null())),
        }
    }
}

/// What may follow a filter's last `__`.
#[derive(Clone, Copy, EnumString)]
#[strum(serialize_all = "lowercase")]
enum Test {
    Eq,
    Lt,
    Lte,
    Gt,
    Gte,
    Available,
    Regex,
    Covers,
    Within,
    In,
    Contains,
    IsSubset,
    IsSuperset,
}

impl Test {
    /// `None` if the two cannot be tested so.
    fn holds(self, fact: &Value, value: &Value) -> Option<bool> {
        let is_subset = |part: &Value, whole: &Value| {
            Some(part.as_array()?.iter().all(|item| contains(whole, item) == Some(true)))
        };
        match self {
            Self::Eq => Some(equal(fact, value)),
            Self::Available => Some(fact.is_null() != (value == true || value == 1)),
            _ if fact.is_null() => Some(false),
            Self::Lt => compare(fact, value).map(Ordering::is_lt),
            Self::Lte => compare(fact, value).map(Ordering::is_le),
            Self::Gt => compare(fact, value).map(Ordering::is_gt),
            Self::Gte => compare(fact, value).map(Ordering::is_ge),
            // Ocean anchors a pattern at both ends without grouping it, and then matches from the start.
            Self::Regex => {
                Some(Regex::new(&format!("^(?:{}$)", value.as_str()?)).ok()?.is_match(fact.as_str()?))
            }
            Self::Covers => covers(fact, value),
            Self::Within => covers(value, fact),
            Self::In => contains(value, fact),
            Self::Contains => contains(fact, value),
            Self::IsSubset => is_subset(fact, value),
            Self::IsSuperset => is_subset(value, fact),
        }
    }
}

fn compare(a: &Value, b: &Value) -> Option<Ordering> {
    match (a, b) {
        (Value::String(a), Value::String(b)) => Some(a.cmp(b)),
        _ => a.as_f64()?.partial_cmp(&b.as_f64()?),
    }
}

/// As in Python, where 1 is 1.0.
fn equal(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Array(a), Value::Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| equal(a, b)),
        _ => a == b || compare(a, b) == Some(Ordering::Equal),
    }
}

fn contains(whole: &Value, part: &Value) -> Option<bool> {
    match whole {
        Value::Array(items) => Some(items.iter().any(|item| equal(item, part))),
        Value::Object(fields) => Some(fields.contains_key(part.as_str()?)),
        _ => Some(whole.as_str()?.contains(part.as_str()?)),
    }
}

/// Whether a range holds a number, or both ends of another range.
fn covers(range: &Value, inner: &Value) -> Option<bool> {
    let ends = |range: &Value| serde_json::from_value::<[f64; 2]>(range.clone()).ok();
    let ([a, b], inner) = (ends(range)?, ends(inner).or(inner.as_f64().map(|number| [number; 2]))?);
    Some(inner.iter().all(|number| (a.min(b)..=a.max(b)).contains(number)))
}
