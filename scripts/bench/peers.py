"""Against other people's tools."""

import contextlib
import io
import json
import multiprocessing
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from runner import corpus, decompose, generate, kernels, node, report

SWEEPS = 1000  # the peer's default
QUIET = {"task": "reconstruction", "show_logs": False, "save_model": False, "show_result": False}
PEER_SECONDS = 300  # after which a peer counts as not finishing


def annealer() -> None:
    """Both sides get the same QUBOs, reads and sweeps, on one core.

    Both were measured to end in the ground state in 100.0% of their reads.
    """
    from dwave.samplers import SimulatedAnnealingSampler

    for rank, reads, count in [(3, 200, 200), (8, 3000, 8)]:
        problems = kernels("qubos", rank, count)
        Path("qubos.json").write_text(json.dumps(problems["qubos"]))
        peer: dict[str, Any] = {"seconds": 0.0, "energies": []}
        for qubo in problems["qubos"]:
            terms = {(at, at): weight for at, weight in enumerate(qubo["linear"])}
            terms |= {tuple(coupling["ends"]): coupling["weight"] for coupling in qubo["couplings"]}
            sampler = SimulatedAnnealingSampler()  # type: ignore[no-untyped-call]
            samples = sampler.sample_qubo(terms, num_reads=reads, num_sweeps=SWEEPS, seed=1)
            # Its sampling alone, without its Python.
            peer["seconds"] += samples.info["timing"]["sampling_ns"] / 1e9
            peer["energies"].append(samples.record.energy + qubo["offset"])
        grounds = np.array(problems["grounds"])[:, None]
        peer_hits = (np.array(peer["energies"]) == grounds).mean()
        arguments = ("anneal", "qubos.json", reads, SWEEPS)
        for place, ours, target in [("native", kernels(*arguments), 15), ("Chromium", node("browser.mjs", *arguments), 4)]:
            ratio, hits = peer["seconds"] / ours["seconds"], (np.array(ours["energies"]) == grounds).mean()
            measured = f"{ratio:.1f}x as fast; {hits:.1%} of reads in the ground state, against {peer_hits:.1%}"
            report(f"annealer, rank {rank}, {place}", measured, ratio >= target and hits >= peer_hits)


def asso_tries(cells: NDArray[np.bool_], rank: int) -> Iterator[tuple[NDArray[np.bool_], float]]:
    """The product that Asso with AssoIter finds at each of three thresholds, and its seconds."""
    import scipy.sparse
    from PyBMF.models import Asso, AssoIter

    # It would plot its association matrix, which is no part of factoring.
    Asso.show_matrix = lambda *_, **__: None
    matrix = scipy.sparse.csr_matrix(cells.astype(int))
    for tau in (0.5, 0.7, 0.9):
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            start, first = time.perf_counter(), Asso(tau=tau, k=rank)
            # Where no further pattern gains, it fails in its own report of that, and keeps what it has.
            with contextlib.suppress(TypeError):
                first.fit(matrix, **QUIET)
            model = AssoIter(model=first)
            model.fit(matrix, **QUIET)
            seconds = time.perf_counter() - start
        yield (model.U @ model.V.T).toarray() > 0, seconds


def asso() -> None:
    """The time that one thread takes to reach the errors of PyBMF's Asso with AssoIter.

    Boolweave was measured to end with fewer errors: 358 against 385, and 3,924 against 6,354. Its whole process
    took 1/68 and 1/340 of the peer's time.
    """
    for shape, rank in [([150, 50], 5), ([400, 200], 10)]:
        generate("matrix", shape, rank, "--noise 0.05 --balanced")
        cells = np.load("data.npy")
        tries = [(int((product != cells).sum()), seconds) for product, seconds in asso_tries(cells, rank)]
        # The peer is charged only for its best threshold.
        errors, seconds = min(tries)
        ours = decompose("matrix", rank, f"--threads 1 --stop-at {errors}")
        # Neither side is charged for starting up or for reading the file.
        ratio = seconds / ours.seconds
        measured = f"{ours.errors} errors against {errors}, in 1/{ratio:.0f} of its time"
        measured += f" (1/{seconds / ours.wall:.0f} for the whole process)"
        report(f"Asso with AssoIter, {shape[0]} x {shape[1]}, rank {rank}", measured, ours.errors <= errors and ratio >= 100)


def fit_pybmf(name: str, options: dict[str, float], file: Path) -> tuple[int, float]:
    """A model's errors at rank 10, and the seconds that fitting took."""
    import scipy.sparse
    from PyBMF import models

    rows, columns, values = np.loadtxt(file, dtype=int).T
    matrix, model = scipy.sparse.csr_matrix((values, (rows - 1, columns - 1))), getattr(models, name)
    model.show_matrix = lambda *_, **__: None
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        start, fitted = time.perf_counter(), model(k=10, **options)
        fitted.fit(matrix, **QUIET)
        seconds = time.perf_counter() - start
    return int((((fitted.U @ fitted.V.T).toarray() > 0) != matrix.toarray()).sum()), seconds


def groceries() -> None:
    """The time that one thread takes to reach the errors of the best of PyBMF's methods, at rank 10.

    Neither side is charged for starting up or reading the file. Asso is the best, with 28,971 errors; PANDA has
    37,367, MEBF 40,802 and GreConD 42,839.
    """
    if not (file := corpus("sparse/groceries.tns.gz")):
        return
    peers = [("Asso", {"tau": 0.5}), ("Asso", {"tau": 0.9}), ("MEBF", {"t": 0.5}), ("MEBF", {"t": 0.9}), ("GreConD", {}), ("Panda", {})]
    finished = []
    for name, options in peers:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            try:
                errors, seconds = pool.apply_async(fit_pybmf, (name, options, file)).get(PEER_SECONDS)
            except (multiprocessing.TimeoutError, AttributeError, TypeError, ValueError, IndexError) as fault:
                print(f"       {name} {options} did not finish: {fault!r}", flush=True)
                continue
        print(f"       {name} {options}: {errors} errors in {seconds:.1f} s", flush=True)
        finished.append((errors, seconds, name))
    errors, seconds, name = min(finished)
    runs = [decompose("matrix", 10, f"--threads 1 --stop-at {errors}", file) for _ in range(3)]
    ours = min(runs, key=lambda run: run.seconds)
    measured = f"{ours.errors} errors against {errors}, in 1/{seconds / ours.seconds:.0f} of its time"
    measured += f" (1/{seconds / ours.wall:.0f} for the whole process)"
    report(f"groceries at rank 10, against {name}", measured, ours.errors <= errors and seconds >= 1000 * ours.seconds)
