"""The Python package: what a call adds to the engine, and other Python tools on the same arrays."""

import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from peers import asso_tries
from runner import corpus, generate, report

Grid = NDArray[np.bool_]

# The bytes by which handing the data over, and then a whole fit, raise the most memory that a fresh process has had.
MEMORY = """
import resource, sys, numpy as np, boolweave
cells = np.load(sys.argv[1])
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
for step in (lambda: boolweave._data.read(cells, []), lambda: boolweave.decompose(cells, network="matrix", rank=3)):
    step()
    print(1024 * (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before))
"""


def call() -> None:
    """A call's time over the seconds that its result records, at the best of three; and the memory that it adds."""
    import boolweave
    import pandas
    import scipy.sparse

    forms: dict[str, Callable[[Grid], Any]] = {
        "bool": np.asarray,
        "float64": lambda cells: cells.astype(float),
        "int64, by columns": lambda cells: np.asfortranarray(cells, int),
        "masked": lambda cells: np.ma.array(cells, mask=np.random.default_rng(0).random(cells.shape) < 0.01),
        "data frame": lambda cells: pandas.DataFrame(cells).add_prefix("c"),
        "CSR": scipy.sparse.csr_array,
    }
    for network, shape, rank in [("matrix", [1000, 1000], 8), ("tt", [100, 100, 100], 3), ("matrix", [5000, 4000], 8)]:
        generate(network, shape, rank, "--noise 0.01 --balanced")
        for name, form in list(forms.items())[: 6 if len(shape) == 2 else 4]:
            source, ratios = form(np.load("data.npy")), []
            for _ in range(3):
                start = time.perf_counter()
                seconds = boolweave.decompose(source, network=network, rank=rank).seconds  # type: ignore[arg-type]
                ratios.append((time.perf_counter() - start) / seconds)
            report(
                f"{network} of {shape}, {name}", f"{min(ratios):.3f}x the engine's {seconds:.2f} s", min(ratios) < 1.05
            )
    generate("matrix", [10000, 10000], 3, "--noise 0.01 --balanced")
    for kind in ("bool", "float64"):
        np.save("typed.npy", np.load("data.npy").astype(kind))
        # Through a small process, since a child starts out with its parent's most memory.
        line = ["/usr/bin/time", "-f", "", sys.executable, "-c", MEMORY, "typed.npy"]
        read, fit = (
            int(added) / 10**8 for added in subprocess.run(line, check=True, capture_output=True).stdout.split()
        )
        measured = f"{read:.2f} bytes more for each to read them, and {fit:.2f} to search"
        report(f"memory for 100 million cells of {kind}", measured, read < 0.25)


def by_nmf(cells: Grid, rank: int) -> Grid:
    """Each factor is rounded, at the pair of thresholds with the fewest errors. Choosing those is timed too."""
    from sklearn.decomposition import NMF

    model = NMF(rank, init="nndsvda", max_iter=500, random_state=0)
    rows = model.fit_transform(cells.astype(float))
    rows, columns = (factor / factor.max(0).clip(1e-12) for factor in (rows, model.components_.T))
    steps = (0.2, 0.35, 0.5, 0.65)
    products = ((rows > one).astype("f4") @ (columns > other).T > 0 for one in steps for other in steps)
    return np.asarray(min(products, key=lambda product: (product != cells).sum()))


def by_asso(cells: Grid, rank: int) -> Grid:
    """With AssoIter after it, at the best of three thresholds. All three are timed."""
    products = (product for product, _ in asso_tries(cells, rank))
    return min(products, key=lambda product: (product != cells).sum())


def notebook() -> None:
    """Errors and seconds on the same arrays, with each tool at its default effort and threads."""
    import boolweave

    generate("matrix", [400, 200], 10, "--noise 0.05 --balanced")
    arrays = {"planted 400 x 200": np.load("data.npy")}
    for name in ("matrices/zoo.txt", "matrices/lymp.txt", "sparse/groceries.tns.gz"):
        if file := corpus(name):
            arrays[name] = cells = np.loadtxt(file, dtype=int)
            if "tns" in name:
                arrays[name] = np.zeros(cells.max(0)[:2], bool)
                arrays[name][cells[:, 0] - 1, cells[:, 1] - 1] = True
    tools: dict[str, Callable[[Grid, int], Grid]] = {
        "Boolweave": lambda cells, rank: boolweave.decompose(cells, network="matrix", rank=rank).reconstruct(),
        "PyBMF's Asso": by_asso,
        "rounded NMF": by_nmf,
    }
    # Imports are not timed.
    for tool in tools.values():
        tool(np.eye(4, dtype=bool), 2)
    for name, array in arrays.items():
        errors, lines = [], []
        for tool_name, tool in tools.items():
            start = time.perf_counter()
            errors.append(int((tool(array > 0, 10) != (array > 0)).sum()))
            lines.append(f"{tool_name} {errors[-1]} in {time.perf_counter() - start:.2f} s")
        report(f"errors on {name} at rank 10", ", ".join(lines), errors[0] <= min(errors))
