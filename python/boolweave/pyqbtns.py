"""The class of pyQBTNs, the paper's own package, on Boolweave's engine.

Change `from pyQBTNs import QBTNs` to `from boolweave.pyqbtns import QBTNs`. The algorithms are the paper's, but the
random numbers differ, and so do the bits. `boolweave.decompose` makes far fewer errors.
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._decompose import decompose
from ._messages import warn
from ._result import Result

__all__ = ["QBTNs"]

_METHODS = {
    "Matrix_Factorization": ("matrix", "recursive"),
    "Tensor_Train_Iterative": ("tt", "iterative"),
    "Tensor_Train_Recursive": ("tt", "recursive"),
    "Tucker_Iterative": ("tucker", "iterative"),
    "Tucker_Recursive": ("tucker", "recursive"),
    "Hierarchical_Tucker": ("ht", "recursive"),
}
_SOLVERS = {
    "d-wave": "dwave",
    "classical-simulated-annealing": "sa",
    "classical-steepest-descent": "steepest",
    # pyQBTNs spells it so.
    "classsical-tabu-sampler": "tabu",
    "classical-tabu-sampler": "tabu",
}


class QBTNs:
    """Factors a Boolean matrix or tensor by the paper's strategy.

    Parameters
    ----------
    factorization_method
        `Matrix_Factorization`, `Tensor_Train_Iterative`, `Tensor_Train_Recursive`, `Tucker_Iterative`,
        `Tucker_Recursive` or `Hierarchical_Tucker`.
    solver_method
        `classical-simulated-annealing`, `classical-steepest-descent`, `classsical-tabu-sampler`, or `d-wave`, which
        needs `dwave-system` and spends your QPU time without a limit.
    random_state
        The seed.
    parallel_bool
        Whether many QUBOs go to the solver as one. Tabu search cannot do that, and warns.
    maximum_iterations, maximum_converged_iterations, number_of_random_initial_states
        The paper's L_h, L_c and N_states.
    random_initial_state_lower_bound, random_initial_state_upper_bound
        The range of a random start's share of ones.
    NNSVD_INITIAL_STATE_FLAG
        There is only the plain NNDSVD start, so anything but 0 warns.
    """

    def __init__(
        self,
        factorization_method: str = "Matrix_Factorization",
        solver_method: str = "classical-simulated-annealing",
        random_state: int = 42,
        parallel_bool: bool = False,
        maximum_iterations: int = 500,
        maximum_converged_iterations: int = 100,
        number_of_random_initial_states: int = 100,
        random_initial_state_lower_bound: float = 0.01,
        random_initial_state_upper_bound: float = 0.99,
        NNSVD_INITIAL_STATE_FLAG: int = 0,
    ) -> None:
        self._network, variant = _choice("factorization_method", factorization_method, _METHODS)
        self._solver, self._is_parallel = _choice("solver_method", solver_method, _SOLVERS), bool(parallel_bool)
        if self._is_parallel and self._solver == "tabu":
            warn("parallel_bool is not honoured: tabu search takes one QUBO at a time.")
        if NNSVD_INITIAL_STATE_FLAG != 0:
            warn("NNSVD_INITIAL_STATE_FLAG is not honoured: the start is the plain NNDSVD, as with 0.")
        self._options: dict[str, Any] = {
            "network": self._network,
            "variant": variant,
            "strategy": "paper",
            "seed": np.random.randint(2**31 - 1) if random_state is None else random_state,
            "max_iterations": maximum_iterations,
            "patience": maximum_converged_iterations,
            "random_starts": number_of_random_initial_states,
            "start_densities": (random_initial_state_lower_bound, random_initial_state_upper_bound),
        }
        self._fitted: tuple[Result, list[int]] | None = None

    def fit(
        self, Tensor: Any, Rank: int, *, dimensions: Sequence[int] | None = None, ranks: Sequence[int] | None = None
    ) -> None:
        """Factors `Tensor`, with `Rank` on every bond.

        For a hierarchy, `dimensions` must be the tensor's shape, and `ranks` has the rank of each mode's leaf.
        """
        shape = np.shape(Tensor)
        if self._network != "ht" and (dimensions is not None or ranks is not None):
            warn("dimensions and ranks are not honoured: only Hierarchical_Tucker takes them.")
        elif dimensions is not None and tuple(dimensions) != shape:
            raise ValueError(f"dimensions must be the tensor's shape, {list(shape)}, not {list(dimensions)}")
        elif ranks is not None and len(ranks) != len(shape) and {*ranks} != {Rank}:
            raise ValueError(f"ranks must have one rank for each of the {len(shape)} modes, not {len(ranks)}")
        if not isinstance(Rank, int | np.integer):
            raise TypeError(f"Rank must be a whole number, not {type(Rank).__name__}")
        bonds = [Rank]
        if self._network == "ht" and ranks is not None and len(ranks) == len(shape) > 1:
            bonds = [*_bonds(list(ranks), Rank)]
        result = decompose(Tensor, rank=bonds, **self._solving(), **self._options)
        self._fitted = result, bonds
        # The fit stands, but a script must not take it for a finished one.
        if result.ending == "cancelled":
            raise KeyboardInterrupt

    def get_score(self) -> int:
        """The Hamming distance between the tensor and its reconstruction."""
        return self._outcome()[0].errors

    def get_reconstructed_tensor(self) -> NDArray[np.bool_]:
        """The factors multiplied out."""
        return self._outcome()[0].reconstruct()

    def get_factors(self) -> Any:
        """The factors, in pyQBTNs' shapes.

        A matrix gives `(n × r, r × m)`, a train `[n × r, r × n × r, …, r × n]`, and Tucker `(core, [n × r, …])`. A
        hierarchy gives a dict of `core`, `child1`, `child2`, `child1type` and `child2type`. A child of the type `"HT"`
        is another such dict, and one of the type `"M"` is r × n.
        """
        nodes = _at_full_rank(*self._outcome())
        if self._network == "ht":
            return _subtree(iter([nodes[0][None], *nodes[1:]]))[1]
        return (
            (nodes[-1], nodes[:-1])
            if self._network == "tucker"
            else tuple(nodes)
            if self._network == "matrix"
            else nodes
        )

    def _outcome(self) -> tuple[Result, list[int]]:
        if self._fitted is None:
            raise ValueError("there is no result yet; call fit first")
        return self._fitted

    def _solving(self) -> dict[str, Any]:
        if self._solver != "dwave":
            return {"solver": self._solver, "packed": self._is_parallel}
        from dwave.system import DWaveSampler, EmbeddingComposite

        return {
            "solver": EmbeddingComposite(DWaveSampler()),
            "problems_per_call": None if self._is_parallel else 1,
            # The paper's microsecond.
            "sampler_options": {"annealing_time": 1},
        }


def _choice(name: str, value: str, choices: dict[str, Any]) -> Any:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
    return choices[value]


def _bonds(leaves: list[int], inner: int) -> Iterator[int]:
    """The ranks of a hierarchy's bonds, depth first."""
    for half in (leaves[: len(leaves) // 2], leaves[len(leaves) // 2 :]):
        yield from half if len(half) == 1 else [inner, *_bonds(half, inner)]


def _at_full_rank(result: Result, bonds: list[int]) -> list[NDArray[np.bool_]]:
    """The engine lowers a rank that is above the size of its unfolding. This adds empty components."""

    def lack(index: str, size: int) -> int:
        return bonds[int(index[1:]) % len(bonds)] - size if index.startswith("r") else 0

    nodes = zip(result.factors, result.document["network"]["nodes"], strict=True)
    return [
        np.pad(bits, [(0, lack(*axis)) for axis in zip(node["indices"], bits.shape, strict=True)])
        for bits, node in nodes
    ]


def _subtree(nodes: Iterator[NDArray[np.bool_]]) -> tuple[str, Any]:
    """The type and the value of the next child, from nodes that come depth first."""
    node = next(nodes)
    if node.ndim == 2:
        return "M", node.T
    (first_type, first), (second_type, second) = _subtree(nodes), _subtree(nodes)
    return "HT", {"core": node, "child1": first, "child2": second, "child1type": first_type, "child2type": second_type}
