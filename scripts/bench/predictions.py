"""How well `predict` ranks hidden cells, beside the simplest guess and, for a matrix, EASE."""

import gzip
from functools import reduce
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from runner import BINARY, corpus, report, timed

Floats = NDArray[np.float64]
FILES = ["tensors/kinship.npy.gz", "tensors/nations.npy.gz", "ranks/votes.npy.gz", "ranks/zoo.npy.gz"]
FILES += ["sparse/groceries.tns.gz", "sparse/school.tns.gz"]
PENALTIES = [1, 3, 10, 30, 100, 300, 1000, 3000]


def load(file: Path) -> Floats:
    """With NaN where a cell is missing."""
    with gzip.open(file) as stream:
        if ".npy" in file.suffixes:
            cells = np.load(stream).astype(float)
            return np.where(np.isin(cells, (0, 1)), cells, np.nan)
        places = np.loadtxt(stream, dtype=int)[:, :-1] - 1
    cells = np.zeros(places.max(0) + 1)
    cells[tuple(places.T)] = 1
    return np.asarray(cells, dtype=np.float64)


def average_precision(scores: Floats, truth: Floats) -> float:
    """Equal scores share their rank."""
    ranks = np.searchsorted(np.sort(-scores), -scores[truth == 1], side="right")
    return float(np.mean(np.searchsorted(np.sort(ranks), ranks, side="right") / ranks))


def popularity(seen: Floats) -> Floats:
    """The product of each label's share of ones."""
    axes = range(seen.ndim)
    shares = [np.nanmean(seen, axis=tuple(other for other in axes if other != axis)) for axis in axes]
    return np.asarray(np.nan_to_num(reduce(np.multiply.outer, shares)), dtype=np.float64)


def ease(seen: Floats, penalty: float) -> Floats:
    """A ridge regression of each column on the others. Hidden cells count as zeros, as they do in its use."""
    cells = np.nan_to_num(seen)
    inverse = np.linalg.inv(cells.T @ cells + penalty * np.eye(cells.shape[1]))
    return np.asarray(cells @ (np.eye(len(inverse)) - inverse / np.diag(inverse)), dtype=np.float64)


def predictions() -> None:
    """Hides a tenth of the cells, other than those of the corpus's scorer, and predicts them at the default effort."""
    for file in filter(None, map(corpus, FILES)):
        cells = load(file)
        hidden = (np.random.default_rng(14).random(cells.shape) < 0.1) & ~np.isnan(cells)
        seen = np.where(hidden, np.nan, cells)
        np.save("seen.npy", seen.astype("f4"))
        seconds, _ = timed([str(BINARY), "predict", "seen.npy", "--out", "scores.npy"])
        scores = (np.load("scores.npy"), popularity(seen))
        ours, plain = (average_precision(each[hidden], cells[hidden]) for each in scores)
        report(file.name, f"average precision {ours:.3f} in {seconds:.0f} s, against {plain:.3f}", ours > plain)
        if cells.ndim == 2:
            # EASE gets the penalty that is best on the hidden cells themselves.
            peer = max(average_precision(ease(seen, penalty)[hidden], cells[hidden]) for penalty in PENALTIES)
            report(f"{file.name}, EASE", f"average precision {peer:.3f}", ours >= peer)
