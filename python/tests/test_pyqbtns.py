import functools

import numpy as np
import pytest
from conftest import planted
from dwave.system.testing import MockDWaveSampler

from boolweave import BoolweaveWarning, decompose
from boolweave.pyqbtns import QBTNs

QUICK = {"number_of_random_initial_states": 3, "maximum_converged_iterations": 3}


def train(cores):
    return functools.reduce(lambda left, right: np.tensordot(left, right, 1), cores)


def tucker(factors):
    return functools.reduce(lambda core, matrix: np.tensordot(core, matrix, (0, 1)), factors[1], factors[0])


def hierarchy(tree):
    """With the parent's bond first."""
    children = [tree[name] if tree[f"{name}type"] == "M" else hierarchy(tree[name]) for name in ("child1", "child2")]
    return np.tensordot(np.tensordot(tree["core"], children[0], (1, 0)), children[1], (1, 0))


def shapes(factors):
    if isinstance(factors, dict):
        return [shapes(factors[name]) for name in ("core", "child1", "child2")]
    return factors.shape if isinstance(factors, np.ndarray) else type(factors)(map(shapes, factors))


# One mode is smaller than the rank.
SHAPE = (2, 4, 5, 6, 7)
TRAIN = [(2, 3), (3, 4, 3), (3, 5, 3), (3, 6, 3), (3, 7)]
TUCKER = ((3,) * 5, [(size, 3) for size in SHAPE])
TREE = [(1, 3, 3), [(3, 3, 3), (3, 2), (3, 4)], [(3, 3, 3), (3, 5), [(3, 3, 3), (3, 6), (3, 7)]]]


@pytest.mark.parametrize(
    ("method", "shape", "expected", "multiply"),
    [
        ("Matrix_Factorization", (8, 9), ((8, 3), (3, 9)), train),
        ("Tensor_Train_Iterative", SHAPE, TRAIN, train),
        ("Tensor_Train_Recursive", SHAPE, TRAIN, train),
        ("Tucker_Iterative", SHAPE, TUCKER, tucker),
        ("Tucker_Recursive", SHAPE, TUCKER, tucker),
        ("Hierarchical_Tucker", SHAPE, TREE, lambda tree: hierarchy(tree)[0]),
    ],
)
@pytest.mark.parametrize(
    "solver", ["classical-simulated-annealing", "classical-steepest-descent", "classsical-tabu-sampler"]
)
def test_each_method_returns_its_shapes(method, shape, expected, multiply, solver):
    cells = np.random.default_rng(0).random(shape) < 0.6
    model = QBTNs(factorization_method=method, solver_method=solver, **QUICK)
    extra = {"dimensions": list(shape), "ranks": [3] * 5} if method == "Hierarchical_Tucker" else {}
    assert model.fit(cells, 3, **extra) is None
    assert shapes(model.get_factors()) == expected
    assert np.array_equal(multiply(model.get_factors()), model.get_reconstructed_tensor())
    assert model.get_score() == (model.get_reconstructed_tensor() != cells).sum() < cells.sum()


def test_a_hierarchy_takes_a_rank_for_each_leaf():
    model = QBTNs("Hierarchical_Tucker", **QUICK)
    model.fit(np.ones((4, 4, 4)), 3, dimensions=[4, 4, 4], ranks=[1, 2, 4])
    assert shapes(model.get_factors()) == [(1, 1, 3), (1, 4), [(3, 2, 4), (2, 4), (4, 4)]]


def test_the_defaults_are_pyqbtns_own(matrix):
    model = QBTNs()
    model.fit(matrix, 3)
    options = {
        "seed": 42,
        "max_iterations": 500,
        "patience": 100,
        "random_starts": 100,
        "start_densities": (0.01, 0.99),
    }
    expected = decompose(matrix, network="matrix", rank=3, strategy="paper", solver="sa", **options)
    assert all(map(np.array_equal, model.get_factors(), expected.factors))


@pytest.mark.parametrize(
    "change",
    [
        {"random_state": 1},
        {"parallel_bool": True},
        {"maximum_iterations": 1},
        {"maximum_converged_iterations": 1},
        {"number_of_random_initial_states": 20},
        {"random_initial_state_lower_bound": 0.6},
        {"random_initial_state_upper_bound": 0.3},
    ],
)
def test_each_argument_has_an_effect(change):
    cells = np.random.default_rng(0).random((6, 6, 6, 6)) < 0.5
    usual, changed = (QBTNs("Tensor_Train_Recursive", **options) for options in (QUICK, QUICK | change))
    usual.fit(cells, 3)
    changed.fit(cells, 3)
    assert not all(map(np.array_equal, usual.get_factors(), changed.get_factors()))


def test_nothing_is_passed_over(matrix):
    for options in [
        {"NNSVD_INITIAL_STATE_FLAG": 1},
        {"parallel_bool": True, "solver_method": "classsical-tabu-sampler"},
    ]:
        with pytest.warns(BoolweaveWarning, match=next(iter(options))):
            QBTNs(**options)
    with pytest.warns(BoolweaveWarning, match="dimensions"):
        QBTNs(**QUICK).fit(matrix, 2, dimensions=[30, 20])
    faults = [
        (lambda: QBTNs("CP"), "Tucker_Recursive"),
        (lambda: QBTNs(solver_method="magic"), "d-wave"),
        (lambda: QBTNs().get_score(), "fit first"),
        (lambda: QBTNs("Hierarchical_Tucker").fit(matrix, 2, dimensions=[20, 30]), "shape"),
        (lambda: QBTNs("Hierarchical_Tucker").fit(matrix, 2, ranks=[1, 2, 3]), "each of the 2 modes"),
    ]
    for fault, cause in faults:
        with pytest.raises(ValueError, match=cause):
            fault()


def test_d_wave_is_oceans_own_sampler(monkeypatch):
    chip = MockDWaveSampler(topology_type="pegasus", topology_shape=[4], parameter_warnings=False)
    monkeypatch.setattr("dwave.system.DWaveSampler", lambda: chip)
    model = QBTNs(solver_method="d-wave", parallel_bool=True, **QUICK)
    model.fit(planted("ir,rj->ij", (6, 2), (2, 5)), 2)
    assert model.get_score() == 0
