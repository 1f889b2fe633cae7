//! Column problems as dimod's serialised models.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use crate::columns::qubo::{Coupling, Hubo, Qubo};
use crate::data::bits::BitMatrix;
use crate::data::cost::Costs;
use crate::data::limits::{self, MAX_RANK};
use crate::data::network::{Network, Node};
use crate::data::sparse::{TooLarge, coordinates};
use crate::data::{Data, Error};
use crate::estimator::Fitted;
use crate::settings::Weight;

/// In all the problems together. Each takes about 20 bytes of JSON.
const MAX_TERMS: usize = 20_000_000;
/// The cells of a tree's column. Each takes a word.
const MAX_COLUMN_CELLS: u64 = 1 << 26;

/// A JSON list with a model for each column of a matrix, given the factor `rows`, which is row by component.
///
/// Variable k says whether the column joins component k, and those from the rank on are auxiliary. At their best,
/// the energy is the column's false ones, plus `weight` times its missed ones.
pub fn qubos(matrix: &Data, rows: &Data, weight: f64) -> Result<Vec<u8>, Error> {
    Weight::checked(weight).map_err(Error::Settings)?;
    let factor = rows.tensor.dense()?;
    let (&[height, _], &[factor_height, rank], None) =
        (matrix.tensor.shape(), factor.shape(), factor.known())
    else {
        return Err(Error::Data(
            "the data and the factor must be matrices, and the factor must have no missing cell".into(),
        ));
    };
    if height != factor_height {
        return Err(Error::Mismatch(format!("the data has {height} rows, and the factor {factor_height}")));
    }
    let fixed = [patterns(&factor.ones().unfold(&[0]))?];
    models(matrix, 1, &fixed, rank, Some(weight))
}

impl Fitted {
    /// As [`qubos`], for the node of the last mode, with the other nodes as they are and at the result's weight.
    pub fn qubos(&self, data: Option<&Data>) -> Result<Vec<u8>, Error> {
        let lack = || Error::Data("the QUBOs need the original data, which this result does not hold".into());
        let (report, network, data) = (self.report(), self.network(), data.ok_or_else(lack)?);
        let alignment = report.document.align(data).map_err(Error::Mismatch)?;
        let data = alignment.or(data);
        let weight =
            Some(report.weight()).filter(|_| report.asked().is_none_or(|request| !request.is_strict()));
        match network.factors() {
            Some(factors) => {
                let fixed =
                    factors[..factors.len() - 1].iter().map(patterns).collect::<Result<Vec<_>, _>>()?;
                models(data, fixed.len(), &fixed, network.rank(), weight)
            }
            None => {
                let (mode, rest) = without_last_leaf(network)?;
                models(data, mode, &[patterns(&rest)?], rest.columns(), weight)
            }
        }
    }
}

/// That leaf's mode, and the other nodes multiplied out: a row for each cell of the other modes.
fn without_last_leaf(network: &Network) -> Result<(usize, BitMatrix), Error> {
    let leaf = |(place, node): (usize, &Node)| match &node.indices[..] {
        [a, b] => [(a, b), (b, a)].into_iter().find_map(|(mode, bond)| {
            let is_bond = network.mode(bond).is_none() && network.nodes_on(bond).len() == 2;
            network.mode(mode).filter(|_| is_bond).map(|mode| (place, mode, bond.clone()))
        }),
        _ => None,
    };
    let (place, mode, bond) = (network.nodes.iter().enumerate().rev().find_map(leaf))
        .ok_or_else(|| Error::Document("the network has no node of one mode and one bond".into()))?;
    let mut rest = network.clone();
    rest.nodes.remove(place);
    rest.modes.remove(mode);
    if limits::cells(&rest.shape()) > MAX_COLUMN_CELLS {
        return Err(too_large());
    }
    let others = Vec::from_iter(0..rest.modes.len());
    rest.modes.push(bond);
    TooLarge::check(&rest.shape())?;
    Ok((mode, rest.contract().unfold(&others)))
}

fn patterns(factor: &BitMatrix) -> Result<Vec<u64>, Error> {
    match factor.columns() {
        ..=MAX_RANK => Ok((0..factor.rows()).map(|index| factor.row(index)[0]).collect()),
        rank => {
            Err(Error::TooLarge(format!("a column problem has at most {MAX_RANK} components, not {rank}")))
        }
    }
}

fn too_large() -> Error {
    Error::TooLarge("the QUBOs are too large to write; take a part of the data, or a lower rank".into())
}

/// A model for each index of a mode. The cells of the other modes run over the `fixed` factors, and each has the
/// components that all of those give it. Without a weight, a false one costs more than missing a whole column.
fn models(
    data: &Data,
    mode: usize,
    fixed: &[Vec<u64>],
    rank: usize,
    weight: Option<f64>,
) -> Result<Vec<u8>, Error> {
    let (tensor, shape) = (&data.tensor, data.tensor.shape());
    let cells = cells_by_pattern(fixed, MAX_TERMS / shape[mode]).ok_or_else(too_large)?;
    let (sizes, mut indices) = (Vec::from_iter(fixed.iter().map(Vec::len)), vec![0; fixed.len()]);
    let (size, stride) = (shape[mode] as u64, limits::cells(&shape[mode + 1..]));
    // For each column and pattern, the ones and the missing cells.
    let mut listed = vec![FxHashMap::<u64, [u64; 2]>::default(); shape[mode]];
    for (kind, at) in tensor.ones().map(|at| (0, at)).chain(tensor.missing().map(|at| (1, at))) {
        coordinates(at / stride / size * stride + at % stride, &sizes, &mut indices);
        let pattern = fixed.iter().zip(&indices).fold(u64::MAX, |all, (factor, &index)| all & factor[index]);
        listed[(at / stride % size) as usize].entry(pattern).or_default()[kind] += 1;
    }
    let mut json = b"[".to_vec();
    for (column, listed) in listed.iter().enumerate() {
        let ones: u64 = listed.values().map(|[ones, _]| ones).sum();
        let costs = weight.map_or(Costs::forbidding_false_ones(ones), Costs::weighing);
        let term = |(&pattern, &cells): (&u64, &u64)| {
            let [ones, missing] = listed.get(&pattern).copied().unwrap_or_default();
            let net = -costs.gain(cells - missing, ones);
            (net.abs() < f64::from(i32::MAX)).then_some((pattern, net as i32))
        };
        let terms: Vec<_> = cells
            .iter()
            .filter(|(pattern, _)| **pattern != 0)
            .map(term)
            .collect::<Option<_>>()
            .ok_or_else(too_large)?;
        let mut qubo = in_members(Qubo::new(&Hubo::new(rank, terms)), rank);
        qubo.offset += (costs.missed * ones) as i64;
        json.extend(if column == 0 { "" } else { ",\n" }.bytes());
        json.extend(
            model(&qubo, weight.map_or(1, |_| costs.false_one), data.modes[mode].label(column))
                .to_string()
                .bytes(),
        );
        limits::check_bytes(2 * json.len() as u64).map_err(|_| too_large())?;
    }
    json.push(b']');
    Ok(json)
}

/// The cells of a column that have each set of components, unless there are over `most` such sets.
fn cells_by_pattern(fixed: &[Vec<u64>], most: usize) -> Option<FxHashMap<u64, u64>> {
    fixed.iter().try_fold(FxHashMap::from_iter([(u64::MAX, 1)]), |earlier, factor| {
        let [mut own, mut cells] = [(); 2].map(|()| FxHashMap::<u64, u64>::default());
        factor.iter().for_each(|&pattern| *own.entry(pattern).or_default() += 1);
        (earlier.len().saturating_mul(own.len()) <= MAX_TERMS).then_some(())?;
        for (pattern, count) in earlier {
            own.iter().for_each(|(other, times)| *cells.entry(pattern & other).or_default() += count * times);
        }
        (cells.len() <= most).then_some(cells)
    })
}

/// The engine's first variables say which components a column does not join. This turns those round.
fn in_members(mut qubo: Qubo, rank: usize) -> Qubo {
    for variable in 0..rank {
        qubo.offset += qubo.linear[variable];
        qubo.linear[variable] *= -1;
    }
    for Coupling { ends: [low, high], weight } in &mut qubo.couplings {
        if *high < rank {
            qubo.offset += *weight;
            qubo.linear[*low] -= *weight;
            qubo.linear[*high] -= *weight;
        } else if *low < rank {
            qubo.linear[*high] += *weight;
            *weight = -*weight;
        }
    }
    qubo
}

/// As `BinaryQuadraticModel.to_serializable` writes it, with every weight in so many units.
fn model(qubo: &Qubo, unit: u64, column: String) -> Value {
    let scaled = |weight: i64| weight as f64 / unit as f64;
    let ends = |end: usize| Vec::from_iter(qubo.couplings.iter().map(|coupling| coupling.ends[end]));
    json!({
        "type": "BinaryQuadraticModel",
        "version": {"bqm_schema": "3.0.0"},
        "use_bytes": false,
        "index_type": "int32",
        "bias_type": "float64",
        "num_variables": qubo.variables(),
        "num_interactions": qubo.couplings.len(),
        "variable_labels": Vec::from_iter(0..qubo.variables()),
        "variable_type": "BINARY",
        "offset": scaled(qubo.offset),
        "info": {"column": column},
        "linear_biases": Vec::from_iter(qubo.linear.iter().copied().map(scaled)),
        "quadratic_biases": Vec::from_iter(qubo.couplings.iter().map(|coupling| scaled(coupling.weight))),
        "quadratic_head": ends(0),
        "quadratic_tail": ends(1),
    })
}
