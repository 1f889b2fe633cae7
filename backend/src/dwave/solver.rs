//! A solver as D-Wave describes it.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use shared::api::SolverOffer;
use shared::qpu::{Chip, Graph, Lattice, Limits, Properties, Timing};

use super::Fault;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Solver {
    /// Sent back as it came.
    pub identity: Value,
    #[serde(default)]
    status: Option<String>,
    #[serde(default)]
    pub(super) avg_load: Option<f64>,
    pub properties: Description,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Description {
    /// In the order served, which is the order of a problem's values.
    pub qubits: Vec<usize>,
    pub couplers: Vec<[usize; 2]>,
    topology: Topology,
    h_range: [f64; 2],
    j_range: [f64; 2],
    problem_run_duration_range: [f64; 2],
    problem_timing_data: Option<TimingData>,
    extended_j_range: Option<[f64; 2]>,
    per_qubit_coupling_range: Option<[f64; 2]>,
    per_group_coupling_range: Option<[f64; 2]>,
    num_reads_range: Option<[f64; 2]>,
    /// For filters.
    #[serde(flatten)]
    others: Map<String, Value>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Topology {
    r#type: Chip,
    shape: Vec<usize>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct TimingData {
    typical_programming_time: f64,
    default_programming_thermalization: f64,
    default_readout_thermalization: f64,
    qpu_delay_time_per_sample: f64,
    readout_time_model: String,
    readout_time_model_parameters: Vec<f64>,
}

impl Solver {
    /// The QPUs of a solver list. Hybrid solvers have no qubits, and are passed over.
    pub fn list(reply: &[u8]) -> Result<Vec<Self>, Fault> {
        let solvers: Vec<Value> = serde_json::from_slice(reply)
            .map_err(|_| Fault::Malformed("the solver list is not a JSON array".into()))?;
        let qpus = solvers.into_iter().filter(|solver| solver["properties"]["category"] == "qpu");
        Ok(qpus.filter_map(|solver| serde_json::from_value(solver).ok()).collect())
    }

    pub fn name(&self) -> &str {
        self.identity["name"].as_str().unwrap_or_default()
    }

    pub(super) fn is_online(&self) -> bool {
        self.status.as_deref().is_none_or(|status| status.eq_ignore_ascii_case("online"))
    }

    pub fn offer(&self) -> SolverOffer {
        let Description { topology, qubits, .. } = &self.properties;
        SolverOffer {
            name: self.name().into(),
            chip: topology.r#type.to_string(),
            qubits: qubits.len(),
            online: self.is_online(),
        }
    }

    /// The longest that one call may run.
    pub fn max_run_seconds(&self) -> f64 {
        self.properties.problem_run_duration_range[1] / 1e6
    }

    /// `chip` is this solver's.
    pub(super) fn limits(&self, chip: &Properties) -> Limits {
        let (given, mut limits) = (&self.properties, Limits::plain(chip));
        limits.coupling = given.extended_j_range.unwrap_or(given.j_range);
        (limits.per_qubit, limits.per_group) =
            (given.per_qubit_coupling_range, given.per_group_coupling_range);
        limits.reads = given.num_reads_range.map_or(limits.reads, |[_, most]| most as usize);
        limits.seconds = self.max_run_seconds();
        limits
    }

    pub fn chip(&self) -> Result<Properties, Fault> {
        let Description { qubits, couplers, topology, h_range, j_range, problem_timing_data, .. } =
            &self.properties;
        let lattice = Lattice { chip: topology.r#type, size: topology.shape.first().copied().unwrap_or(0) };
        let graph = Graph::new(lattice, qubits, couplers).map_err(Fault::Malformed)?;
        let [max_bias, max_coupling] = [h_range, j_range].map(|[low, high]| high.min(-low));
        let Description { extended_j_range, per_qubit_coupling_range, per_group_coupling_range, .. } =
            self.properties;
        let ranges =
            [extended_j_range, per_qubit_coupling_range, per_group_coupling_range].into_iter().flatten();
        if ranges.chain([*h_range, *j_range]).any(|[low, high]| low >= 0.0 || high <= 0.0) {
            return Err(Fault::Malformed("the solver's ranges do not span zero".into()));
        }
        let timing =
            problem_timing_data.as_ref().map_or_else(|| Timing::typical(lattice.chip), TimingData::model);
        let readouts = timing.readout.iter().map(|[_, time]| *time).filter(|_| !timing.logarithmic);
        if readouts.chain([timing.programming, timing.delay_per_read]).any(|time| !(0.0..1e9).contains(&time))
            || timing.readout.as_flattened().iter().any(|value| value.abs() > 1e9)
        {
            return Err(Fault::Malformed("the solver's timing model cannot keep a budget".into()));
        }
        Ok(Properties { name: self.name().into(), simulated: false, graph, max_bias, max_coupling, timing })
    }
}

impl TimingData {
    fn model(&self) -> Timing {
        let (qubits, times) =
            self.readout_time_model_parameters.split_at(self.readout_time_model_parameters.len() / 2);
        Timing {
            programming: self.typical_programming_time + self.default_programming_thermalization,
            delay_per_read: self.qpu_delay_time_per_sample + self.default_readout_thermalization,
            readout: qubits.iter().zip(times).map(|(&qubits, &time)| [qubits, time]).collect(),
            logarithmic: self.readout_time_model == "pwl_log_log",
        }
    }
}
