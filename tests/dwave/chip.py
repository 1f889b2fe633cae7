"""The stand-in's QPUs: small Chimera chips with a few dead qubits, and D-Wave's rules for a problem."""

import base64
import json
import zlib
from functools import cache

import numpy as np

DEAD = {0, 77, 130}
H_RANGE, EXTENDED_J_RANGE, PER_QUBIT_RANGE = [-2, 2], [-2.0, 1.0], [-4.0, 3.0]
# In microseconds.
PROGRAMMING, READOUT, DELAY, LONGEST = 9000, 100, 20, 1_000_000


@cache
def graph(size):
    def index(row, column, side, k):
        return ((row * size + column) * 2 + side) * 4 + k

    couplers = []
    for row in range(size):
        for column in range(size):
            for k in range(4):
                couplers += [[index(row, column, 0, k), index(row, column, 1, other)] for other in range(4)]
                if row + 1 < size:
                    couplers.append([index(row, column, 0, k), index(row + 1, column, 0, k)])
                if column + 1 < size:
                    couplers.append([index(row, column, 1, k), index(row, column + 1, 1, k)])
    couplers = [pair for pair in couplers if not DEAD & set(pair)]
    # The real service does not sort them either.
    np.random.default_rng(0).shuffle(couplers)
    return [qubit for qubit in range(8 * size * size) if qubit not in DEAD], couplers


def properties(size, thermalization):
    qubits, couplers = graph(size)
    timing = {
        "version": "1.0.0",
        "typical_programming_time": PROGRAMMING,
        "default_programming_thermalization": thermalization,
        "default_readout_thermalization": 0.0,
        "qpu_delay_time_per_sample": DELAY,
        "readout_time_model": "pwl_linear",
        "readout_time_model_parameters": [0, 400, READOUT, READOUT],
    }
    return {
        "category": "qpu",
        "supported_problem_types": ["ising", "qubo"],
        "topology": {"type": "chimera", "shape": [size, size, 4]},
        "num_qubits": 8 * size * size,
        "qubits": qubits,
        "couplers": couplers,
        "tags": ["lower_noise"] * (size % 2),
        "h_range": H_RANGE,
        "j_range": [-1.0, 1.0],
        "extended_j_range": EXTENDED_J_RANGE,
        "per_qubit_coupling_range": PER_QUBIT_RANGE,
        "num_reads_range": [1, 10000],
        "problem_run_duration_range": [0, LONGEST],
        "problem_timing_data": timing,
        "parameters": {"num_reads": "", "annealing_time": "", "answer_mode": ""},
    }


def decode(job, size):
    """The qubits in use, their biases and their couplings. Raises ValueError on a badly encoded problem."""
    qubits, couplers = graph(size)
    linear, quadratic = (np.frombuffer(base64.b64decode(job["data"][part]), "<f8") for part in ("lin", "quad"))
    biases = {qubit: bias for qubit, bias in zip(qubits, linear, strict=True) if not np.isnan(bias)}
    position = {qubit: at for at, qubit in enumerate(biases)}
    j = np.zeros((len(biases), len(biases)))
    for (a, b), value in zip([(a, b) for a, b in couplers if a in biases and b in biases], quadratic, strict=True):
        j[position[a], position[b]] = j[position[b], position[a]] = value
    if np.isnan(j).any():
        raise ValueError("a coupling is not a number")
    return list(biases), np.array(list(biases.values())), j


def excess(h, j):
    """For each qubit, the share of its limits that it takes. `auto_scale` divides all by the largest."""
    limited = [(h, H_RANGE), (j.min(axis=1), EXTENDED_J_RANGE), (j.max(axis=1), EXTENDED_J_RANGE), (j.sum(axis=1), PER_QUBIT_RANGE)]
    return np.max([values / end for values, ends in limited for end in ends], axis=0)


def ranges_used(h, j):
    """After `auto_scale`, the share of the chip's range that each group of coupled qubits has."""
    shares, groups = excess(h, j), np.arange(len(h))
    for a, b in np.argwhere(j):
        groups[groups == groups[a]] = groups[b]
    return [shares[groups == group].max() / (shares.max() or 1) for group in np.unique(groups)]


def anneal(job, size, thermalization):
    """The answer, and the median of `ranges_used`. The same problem always gets the same answer."""
    reads, microseconds = job["params"].get("num_reads", 1), job["params"].get("annealing_time", 20)
    if (duration := (microseconds + READOUT) * reads + thermalization) > LONGEST:
        raise ValueError(f"Upper limit on user-specified timing related parameters exceeded: {duration} > {LONGEST}")
    qubits, h, j = decode(job, size)
    scale = excess(h, j).max() or 1
    random = np.random.default_rng(zlib.crc32(json.dumps(job["data"], sort_keys=True).encode()))
    spins = random.choice([-1.0, 1.0], (reads, len(h)))
    # Chimera is bipartite, so each half can be updated at once.
    colour = np.array([(qubit // 8 // size + qubit // 8 % size + qubit // 4) % 2 for qubit in qubits])
    for temperature in scale * np.geomspace(2, 0.1, 6):
        for half in (colour == 0, colour == 1):
            field = h[half] + spins @ j[:, half]
            spins[:, half] = np.where(2 * field < temperature * random.logistic(size=field.shape), 1, -1)
    rows, counts = np.unique(spins, axis=0, return_counts=True)
    energies = rows @ h + ((rows @ j) * rows).sum(axis=1) / 2
    order = np.argsort(energies, kind="stable")
    arrays = {
        "active_variables": np.array(qubits, "<i4"),
        "solutions": np.packbits(rows[order] > 0, axis=1),
        "energies": energies[order].astype("<f8"),
        "num_occurrences": counts[order].astype("<i4"),
    }
    answer = {name: base64.b64encode(array.tobytes()).decode() for name, array in arrays.items()}
    timing = {"qpu_access_time": PROGRAMMING + DELAY + duration + reads * DELAY}
    return answer | {"format": "qp", "num_variables": 8 * size * size, "timing": timing}, float(np.median(ranges_used(h, j)))
