"""The package's two functions."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _data, _engine, _ocean
from ._messages import warn
from ._options import READING, Options, Reading, count, spelled
from ._progress import Progress, listener
from ._result import Result, load

if TYPE_CHECKING:
    from typing_extensions import Unpack

_FOR_OWN_SOLVERS = {
    "sweeps",
    "packed",
    "chip",
    "qpu_budget",
    "anneal_time",
    "chain_strength",
    "discard_broken",
    "no_shuffle",
}


def decompose(
    X: Any,
    *,
    solver: Any = None,
    sampler_options: Mapping[str, Any] | None = None,
    problems_per_call: int | None = None,
    start: Any = None,
    title: str | None = None,
    threads: int | None = None,
    progress: bool | Callable[[Progress], object] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Finds a Boolean tensor network. With nothing set, it gives the patterns that beat chance.

    Other threads run meanwhile. Ctrl-C ends the search, and returns the best result so far with a warning.

    Parameters
    ----------
    X
        An array, in which NaN or a mask is a missing cell; a SciPy or pydata sparse array; a data frame; or a path.
    solver
        A name, such as `"sa"` or `"qpu-sim"`, or any dimod sampler. Its exception is raised here, with the best
        result so far as the attribute `result_so_far`.
    sampler_options
        Keywords for the sampler's `sample`.
    problems_per_call
        The most column problems that the sampler gets in one model. By default they have 1,024 variables in all, and
        `dimod.ExactSolver` gets one at a time.
    start
        A `Result`, a data frame such as its `patterns`, or the path of either.
    title
        Of the result document.
    threads
        The result is the same for any number. The default is all cores.
    progress
        Whether to show a line of progress, or a function that takes each `Progress`. By default, the line shows
        after a second in a terminal or a notebook.
    **options
        Those of `boolweave decompose`, with underscores: `network`, `rank`, `weight`, `seed`, `time_limit`,
        `threshold` and the rest. The same ones give the same bits.

    Raises
    ------
    ValueError, TypeError
        If the data or an option cannot be used. The message names the cause.
    """
    reading, settings = spelled(options)
    given, sampler = {name for name, _ in settings}, None
    if solver is None or isinstance(solver, str):
        if sampler_options is not None or problems_per_call is not None:
            raise ValueError("sampler_options and problems_per_call need a dimod sampler as the solver")
        if solver == "dwave":
            raise ValueError("to reach D-Wave, give Ocean's EmbeddingComposite(DWaveSampler()) as the solver")
        settings += [] if solver is None else [("solver", solver)]
    elif idle := given & _FOR_OWN_SOLVERS:
        raise ValueError(f"{min(idle)} is for the built-in solvers; a sampler takes sampler_options")
    else:
        sampling = _ocean.Sampling(solver, sampler_options or {}, "reads" in given)
        sampler = sampling, count("problems_per_call", problems_per_call) or (1 if sampling.enumerates() else None)
    origin, threads = _origin(start), count("threads", threads)
    data = _data.read(X, reading, title, origin if isinstance(origin, _engine.Fitted) else None)
    with listener(progress) as hear:
        fitted, raised = _engine.fit(data, settings, origin, threads, lambda *now: hear(Progress(*now)), sampler)
    result = Result(fitted, data)
    if isinstance(raised, KeyboardInterrupt) and result.ending == "cancelled":
        warn("Interrupted; this is the best result so far.")
    elif raised is not None:
        vars(raised)["result_so_far"] = result
        raise raised
    return result


def _origin(start: Any) -> _engine.Fitted | bytes | None:
    if start is None or isinstance(start, Result):
        return None if start is None else start._fitted
    if _data.is_frame(start):
        return str(start.to_csv(index=False)).encode()
    if not isinstance(start, str | os.PathLike):
        raise TypeError(f"start must be a Result, a data frame or a path, not {type(start).__name__}")
    return load(start)._fitted if Path(start).suffix.lower() == ".json" else _data.file_bytes(start)


def qubos(X: Any, A: Any, *, weight: float = 1.0, **reading: Unpack[Reading]) -> list[Any]:
    """A `dimod.BinaryQuadraticModel` for each column of the n × m matrix `X`, given the n × r factor `A`.

    Variables 0 to r − 1 are that column of the other factor, and any others are auxiliary. With those at their best,
    the energy is the column's false ones, plus `weight` times its missed ones. So a ground state is a best column.
    Missing cells count for nothing.
    """
    return _ocean.models(_data.read(X, spelled(reading, READING)[0]).qubos(_data.read(A, []), weight))
