import itertools

import dimod
import numpy as np
import pytest
from conftest import planted
from dwave.samplers import SimulatedAnnealingSampler, SteepestDescentSolver
from dwave.system import EmbeddingComposite
from dwave.system.testing import MockDWaveSampler

import boolweave
from boolweave import BoolweaveWarning, decompose

QUICK = {"network": "matrix", "rank": 3, "effort": 0.1}


class Watched(SteepestDescentSolver):
    """Notes its calls, and raises `fault` in the fourth."""

    def __init__(self, fault=None):
        super().__init__()
        self.fault, self.calls = fault, []

    def sample(self, model, **options):
        self.calls.append((model.num_variables, options))
        if self.fault and len(self.calls) == 4:
            raise self.fault
        return super().sample(model, **options)


def reversed_spins():
    class Reversed(SteepestDescentSolver):
        def sample(self, model, **options):
            samples = super().sample(model.spin, **options)
            states = samples.record.sample[:, ::-1], [*samples.variables][::-1]
            return dimod.SampleSet.from_samples(states, dimod.SPIN, 0, sort_labels=False)

    return Reversed()


@pytest.mark.parametrize("strategy", ["refine", "paper"])
@pytest.mark.parametrize(
    "sampler",
    [
        dimod.ExactSolver,
        lambda: dimod.TruncateComposite(dimod.ExactSolver(), 1),
        SimulatedAnnealingSampler,
        reversed_spins,
    ],
)
def test_a_sampler_finds_what_enumeration_does(matrix, sampler, strategy):
    result = decompose(matrix, solver=sampler(), strategy=strategy, **QUICK | {"effort": 0.5})
    assert result.errors == decompose(matrix, **QUICK).errors
    assert result.document["own_solver"]
    assert not result.document.get("solved")


def test_a_chip_is_reached_through_ocean():
    chip = dimod.TrackingComposite(
        MockDWaveSampler(topology_type="pegasus", topology_shape=[4], parameter_warnings=False)
    )
    cells = planted("ir,rj->ij", (12, 3), (3, 10))
    assert decompose(cells, solver=EmbeddingComposite(chip), problems_per_call=8, **QUICK).errors == 0
    assert chip.inputs[0]["num_reads"] > 1


@pytest.mark.parametrize("network", ["tt", "tucker", "ht", "cp"])
def test_problems_are_packed_up_to_the_limit(tensor, network):
    free, limited = Watched(), Watched()
    options = {**QUICK, "network": network}
    decompose(tensor, solver=free, **options)
    decompose(
        tensor, solver=limited, problems_per_call=5, reads=3, sampler_options={"large_sparse_opt": True}, **options
    )
    assert max(size for size, _ in limited.calls) <= 5 * 6 < max(size for size, _ in free.calls) <= 1024
    assert limited.calls[0][1].keys() == {"num_reads", "seed", "large_sparse_opt"}


def test_small_calls_do_not_cut_the_search_short():
    cells = planted("ia,ajb,bk->ijk", (8, 3), (3, 9, 3), (3, 10), noise=0.03, seed=1)
    errors = [decompose(cells, network="ht", rank=3, solver=solver).errors for solver in (dimod.ExactSolver(), None)]
    assert errors[0] <= 1.1 * errors[1]


def test_a_sampler_with_a_seed_repeats_itself(tensor):
    first, second = (decompose(tensor, solver=Watched(), **{**QUICK, "network": "tt"}) for _ in range(2))
    assert first.document["network"] == second.document["network"]


@pytest.mark.parametrize("options", [QUICK, {"aim": "rebuild"}, {**QUICK, "strategy": "paper"}])
def test_a_samplers_exception_reaches_the_caller(matrix, options):
    sampler = Watched(ConnectionError("the chip is offline"))
    with pytest.raises(ConnectionError) as caught:
        decompose(matrix, solver=sampler, **options)
    assert caught.value is sampler.fault
    assert len(sampler.calls) == 4
    assert caught.value.result_so_far.reconstruct().shape == matrix.shape


def test_ctrl_c_within_a_sampler_keeps_the_best_so_far(matrix):
    with pytest.warns(BoolweaveWarning, match="Interrupted"):
        assert decompose(matrix, solver=Watched(KeyboardInterrupt()), **QUICK).errors < matrix.sum()


def test_what_a_sampler_cannot_do_is_refused(matrix):
    mute = Watched()
    mute.sample = lambda model, **_: dimod.SampleSet.from_samples_bqm([], model)
    cases = [
        (mute, {}, "a read"),
        (Watched(), {"qpu_budget": 1}, "qpu_budget"),
        (Watched(), {"rank": "exact"}, "exact"),
    ]
    for sampler, options, cause in [*cases, (dimod.ExactSolver(), {"reads": 5}, "num_reads")]:
        with pytest.raises(ValueError, match=cause):
            decompose(matrix, solver=sampler, **{**QUICK, **options})


def least_energies(model, rank):
    """For each column, the energy with the auxiliary variables at their best."""
    least = {}
    samples = dimod.ExactSolver().sample(model)
    states = samples.record.sample[:, [samples.variables.index(variable) for variable in range(rank)]]
    for state, energy in zip(map(tuple, states), samples.record.energy, strict=True):
        least[state] = min(least.get(state, np.inf), energy)
    return [least[state] for state in itertools.product([0, 1], repeat=rank)]


@pytest.mark.parametrize("weight", [1, 0.25, 3])
@pytest.mark.parametrize("rank", range(1, 7))
def test_a_qubos_energy_is_its_columns_cost(rank, weight):
    random = np.random.default_rng(rank)
    cells, factor = random.choice([0, 1, np.nan], (40, 3), p=[0.5, 0.4, 0.1]), random.random((40, rank)) < 0.4
    cells[:, 0] = 0
    covered = np.array([*itertools.product([False, True], repeat=rank)]) @ factor.T
    for column, model in zip(cells.T, boolweave.qubos(cells, factor, weight=weight), strict=True):
        costs = (covered & (column == 0)).sum(1) + weight * (~covered & (column == 1)).sum(1)
        assert least_energies(model, rank) == pytest.approx(costs)


@pytest.mark.parametrize("network", ["tt", "tucker", "ht", "cp"])
@pytest.mark.parametrize("options", [{}, {"mode_order": "auto"}, {"no_false_ones": True}])
def test_a_results_qubos_add_up_to_its_errors(tensor, network, options):
    result = decompose(tensor.transpose(1, 3, 0, 2), network=network, rank=3, effort=0.05, **options)
    assert sum(dimod.ExactSolver().sample(model).first.energy for model in result.qubos()) == result.errors


def test_the_export_has_the_same_qubos(command, matrix):
    result = decompose(matrix, **QUICK)
    result.save("r.json")
    np.save("x.npy", matrix)
    exported = [*map(dimod.BQM.from_serializable, command("export r.json --as qubo --data x.npy"))]
    assert exported == boolweave.qubos(matrix, result.factors[0]) == boolweave.load("r.json").qubos("x.npy")
    with pytest.raises(ValueError, match="original data"):
        boolweave.load("r.json").qubos()
    for factor, cause in [
        (np.ones((3, 2)), "30 rows"),
        (np.ones((30, 65)), "at most 64"),
        (np.ones((30, 2, 2)), "matrices"),
    ]:
        with pytest.raises(ValueError, match=cause):
            boolweave.qubos(matrix, factor)
