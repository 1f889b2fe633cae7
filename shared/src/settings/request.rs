//! What a run is asked for: [`Settings`], and the choices that they cannot hold.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

use super::objective::take_field;
use super::{Aim, Keep, Limits, Model, Objective, Rank, Ranks, Settings, SolverKind, Strategy, Weight};
use crate::data::limits::{self, MAX_BLOCKS, MAX_CELLS};
use crate::data::network::Kind;
use crate::data::sparse::TooLarge;

/// In JSON it is the settings' object, with the objective's keys added.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Request {
    /// Its `network` is not read: `model` says that.
    pub settings: Settings,
    pub model: Model,
    pub objective: Objective,
    pub aim: Aim,
    pub limits: Limits,
    /// Of the start. Without it, those stay kept that were.
    pub keep: Option<Keep>,
    /// The range from which a random start of the paper's strategy draws its share of ones, unless it is the paper's.
    pub start_densities: Option<[f64; 2]>,
    /// Overrules the rank in `settings`.
    pub(crate) exact: bool,
}

impl Request {
    /// Leaves the network, the rank, the weight and the order of the modes to the description length.
    pub fn automatic() -> Self {
        Self { objective: Objective::AUTOMATIC, ..Self::new(Model::Auto, Ranks::Auto) }
    }

    /// As [`automatic`](Self::automatic), whose aim is to rebuild.
    pub fn aimed(aim: Aim) -> Self {
        Self { aim, ..Self::automatic() }
    }

    /// At weight 1, with the modes in their given order.
    pub fn new(model: Model, rank: Ranks) -> Self {
        Self { model, ..Settings { rank, ..Settings::default() }.into() }
    }

    pub fn rank(&self) -> Rank {
        if self.exact { Rank::Exact } else { Rank::Settings(self.settings.rank.clone()) }
    }

    /// Whether its network may cover no zero, whatever the weight.
    pub fn is_strict(&self) -> bool {
        self.objective.no_false_ones || self.exact
    }

    pub fn set_rank(&mut self, rank: Rank) {
        (self.exact, self.settings.rank) = match rank {
            Rank::Settings(ranks) => (false, ranks),
            Rank::Exact => (true, Ranks::Auto),
        };
    }

    /// The first setting that only rebuilding has, if one is given. The aim `auto` then rebuilds.
    pub fn setting_to_rebuild(&self) -> Option<&'static str> {
        let settings = [
            (!self.model.takes_lists(), "a network other than matrix or cp"),
            (self.exact, "the rank exact"),
            (self.objective.weight != Weight::Auto, "a weight"),
            (self.objective.no_false_ones, "a ban on false ones"),
            (self.settings.strategy == Strategy::Paper, "the paper's strategy"),
            (self.settings.stop_at.is_some(), "a number of errors to stop at"),
        ];
        settings.into_iter().find_map(|(is_given, setting)| is_given.then_some(setting))
    }

    /// Checks the request, for a tensor of this shape.
    pub fn validate(&self, shape: &[usize]) -> Result<(), String> {
        limits::check_sparse_shape(shape)?;
        if let Weight::Fixed(weight) = self.objective.weight {
            Weight::checked(weight)?;
        }
        if let Some(setting) = self.setting_to_rebuild().filter(|_| self.aim == Aim::Groups) {
            return Err(format!(
                "the aim groups cannot take {setting}; leave that out, or choose the aim rebuild"
            ));
        }
        if self.start_densities.is_some_and(|[low, high]| ![0.0, low, high, 1.0].is_sorted()) {
            return Err("the densities of the starts must be from 0 to 1, with the lower first".into());
        }
        self.limits.validate(shape[0])?;
        if !self.limits.is_none() && !self.model.takes_lists() {
            return Err(format!("limits are for the networks matrix and cp, not {}", self.model));
        }
        if self.exact {
            self.validate_exact()?;
        }
        match self.model {
            Model::Tree(Kind::Matrix) if shape.len() == 2 => self.validate_blocks(shape),
            Model::Auto | Model::Cp => self.validate_blocks(shape),
            Model::Tree(network) => {
                TooLarge::check(shape)
                    .map_err(|limit| format!("the network cannot be {network}: {limit}"))?;
                Settings { network, ..self.settings.clone() }.validate(shape)
            }
        }
    }

    fn validate_exact(&self) -> Result<(), String> {
        if !self.model.takes_lists() {
            return Err(format!("the rank exact is for the networks matrix and cp, not {}", self.model));
        }
        match (self.settings.strategy, self.settings.solver) {
            (Strategy::Refine, SolverKind::Auto) => Ok(()),
            _ => Err("the rank exact has a search of its own, without column problems; choose the solver auto and the strategy refine".into()),
        }
    }

    fn validate_blocks(&self, shape: &[usize]) -> Result<(), String> {
        self.settings.validate_search()?;
        let Ranks::Fixed(ranks) = &self.settings.rank else { return Ok(()) };
        let most = most_blocks(shape);
        match ranks[..] {
            [rank] if !(1..=MAX_BLOCKS).contains(&rank) => {
                Err(format!("a rank must be from 1 to {MAX_BLOCKS}, not {rank}"))
            }
            [rank] if rank > most => Err(format!(
                "at rank {rank}, a factor is above the limit of 2 billion cells; the most is {most}"
            )),
            [_] => Ok(()),
            _ => Err(format!("{} ranks are given, but the network {} takes one", ranks.len(), self.model)),
        }
    }
}

/// The highest rank at which no factor of this shape is too large.
pub(crate) fn most_blocks(shape: &[usize]) -> usize {
    (MAX_CELLS / shape.iter().copied().max().unwrap_or(1) as u64).min(MAX_BLOCKS as u64) as usize
}

impl From<Settings> for Request {
    fn from(settings: Settings) -> Self {
        Self {
            model: Model::Tree(settings.network),
            settings: Settings { network: Settings::default().network, ..settings },
            objective: Objective::default(),
            aim: Aim::Rebuild,
            limits: Limits::default(),
            keep: None,
            start_densities: None,
            exact: false,
        }
    }
}

impl Default for Request {
    fn default() -> Self {
        Settings::default().into()
    }
}

impl Serialize for Request {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Keys<'a> {
            #[serde(flatten)]
            settings: &'a Settings,
            #[serde(flatten)]
            objective: Objective,
        }
        let mut fields = serde_json::json!(Keys { settings: &self.settings, objective: self.objective });
        fields["network"] = self.model.to_string().into();
        if self.exact {
            fields["rank"] = Rank::Exact.to_string().into();
        }
        // Left out, so that earlier releases and their journals know the request.
        if self.aim != Aim::Rebuild {
            fields["aim"] = self.aim.to_string().into();
        }
        let Limits { most_per_row, least_rows, apart } = &self.limits;
        let optional = [
            ("most_per_row", most_per_row.map(Value::from)),
            ("least_rows", least_rows.map(Value::from)),
            ("apart", (!apart.is_empty()).then(|| apart.clone().into())),
            ("keep", self.keep.as_ref().map(|keep| keep.to_string().into())),
            ("start_densities", self.start_densities.map(Value::from)),
        ];
        for (key, value) in optional {
            value.into_iter().for_each(|value| fields[key] = value);
        }
        fields.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Request {
    /// A key that is left out means what it did before it existed. Under the network `auto`, or
    /// an aim other than `rebuild`, whatever else can be is automatic too.
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut fields = Map::deserialize(deserializer)?;
        let aim = take_field(&mut fields, "aim", Aim::Rebuild)?;
        let usual = if aim == Aim::Rebuild { Self::default() } else { Self::automatic() };
        let model = take_field(&mut fields, "network", usual.model)?;
        let default = if model == Model::Auto { Self::automatic() } else { usual };
        let exact =
            fields.get("rank").and_then(Value::as_str).is_some_and(|rank| rank.parse() == Ok(Rank::Exact));
        if exact {
            fields.insert("rank".into(), Ranks::Auto.to_string().into());
        }
        let rank = take_field(&mut fields, "rank", default.settings.rank)?;
        Ok(Self {
            model,
            aim,
            exact,
            limits: Limits::take(&mut fields)?,
            keep: Keep::take(&mut fields)?,
            start_densities: take_field(&mut fields, "start_densities", None)?,
            objective: default.objective.updated(&mut fields)?,
            settings: Settings {
                rank,
                ..Settings::deserialize(Value::Object(fields)).map_err(D::Error::custom)?
            },
        })
    }
}
