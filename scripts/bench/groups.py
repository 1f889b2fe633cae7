"""Groups with nothing set, beside Leiden and KL NMF."""

import csv
import subprocess
import warnings
from pathlib import Path
from time import perf_counter

import igraph
import leidenalg
import numpy as np
from numpy.typing import NDArray
from runner import BINARY, corpus, node, report, run
from scipy.sparse import coo_matrix
from sklearn.decomposition import NMF

Cells = NDArray[np.int64]
Groups = list[set[int]]
NAMES = ("circles", "classic3", "football", "pbmc", "polblogs", "school", "soybean")


def files() -> list[Path]:
    return list(filter(None, (corpus(f"groups/{name}.tns.gz") for name in NAMES)))


def likeness(found: Groups, true: Groups) -> float:
    """The mean Jaccard index with the best match, in both directions, of the first as many as are true."""
    labelled = set().union(*true)
    table = np.array([[len(a & b) / len(a | (b & labelled)) for b in found[: len(true)]] for a in true])
    return float(table.max(0).mean() + table.max(1).mean()) / 2 if found else 0.0


def ours(file: Path) -> tuple[float, Groups]:
    seconds = run(file, "").wall
    subprocess.run([BINARY, "export", "result.json", "--as", "patterns", "--out", "patterns.csv"], check=True)
    found: dict[str, set[int]] = {}
    with open("patterns.csv", encoding="utf-8-sig") as rows:
        for row in csv.DictReader(rows):
            if row["mode"] == "mode 1":
                found.setdefault(row["pattern"], set()).add(int(row["label"]) - 1)
    return seconds, list(found.values())


def leiden(pairs: Cells) -> tuple[float, Groups]:
    """On the network itself if the data is one, and else on rows and columns as nodes. The largest come first."""
    rows = int(pairs[:, 0].max()) + 1
    is_network = {tuple(pair) for pair in pairs[:50, ::-1].tolist()} <= set(map(tuple, pairs.tolist()))
    graph = igraph.Graph(edges=pairs[pairs[:, 0] < pairs[:, 1]] if is_network else pairs + np.array([0, rows]))
    start = perf_counter()
    partition = leidenalg.find_partition(graph, leidenalg.ModularityVertexPartition, seed=0)
    return perf_counter() - start, [{node for node in community if node < rows} for community in partition]


def nmf(pairs: Cells, count: int) -> tuple[float, Groups]:
    """It is told the number of groups. Each row goes to the component that gives it the most ones."""
    cells = coo_matrix((np.ones(len(pairs)), tuple(pairs.T))).tocsr()
    model = NMF(count, beta_loss="kullback-leibler", solver="mu", init="nndsvda", random_state=0)
    start = perf_counter()
    with warnings.catch_warnings(action="ignore"):
        loadings = model.fit_transform(cells) * model.components_.sum(1)
    return perf_counter() - start, [set(np.flatnonzero(loadings.argmax(1) == component).tolist()) for component in range(count)]


def groups() -> None:
    """Our whole process, with reading and the tests against chance, against the peers' fits alone.

    The peers get the school's contacts summed over time.
    """
    seconds, scores = np.zeros(3), []
    for file in files():
        lines = file.with_name(file.name.replace(".tns.gz", ".groups")).read_text().splitlines()
        true = [{int(row) - 1 for row in line.split()} for line in lines]
        pairs = np.loadtxt(file, dtype=np.int64)[:, :2] - 1
        answers = [ours(file), leiden(pairs), nmf(pairs, len(true))]
        seconds += [taken for taken, _ in answers]
        scores.append([likeness(found, true) for _, found in answers])
        print(f"       {file.name}: ours, Leiden and NMF score {np.round(scores[-1], 2)}", flush=True)
    if scores:
        own, by_leiden, by_nmf = np.mean(scores, 0)
        report("known groups", f"{own:.2f}, against Leiden's {by_leiden:.2f} and NMF's {by_nmf:.2f}", own >= 0.7)
        measured = f"{seconds[0] / seconds[1]:.2f}x Leiden's time and {seconds[0] / seconds[2]:.2f}x NMF's"
        report("known groups, summed", measured, seconds[0] <= 3 * seconds[1])


def first_cards() -> None:
    """From the press of Decompose, in Chromium."""
    for file in [*files(), *filter(None, [corpus("tables/real/groceries.csv.gz")])]:
        page = node("browser.mjs", "cards", file)
        report(f"{file.name} in Chromium", f"first cards in {page['first']:.1f} s, all in {page['whole']:.1f} s", page["first"] <= 2)


def many_ones() -> None:
    """Baskets of 20 skewed items, from ten kinds of customer who take half of them from their own shelves."""
    runs = []
    for rows in (5_000, 50_000, 500_000):
        random, popularity = np.random.default_rng(0), 1 / np.sqrt(np.arange(1, 501))
        shelves = np.where(np.arange(20) % 2, np.arange(rows)[:, None] % 10, random.integers(10, size=(rows, 20)))
        items = 10 * random.choice(500, (rows, 20), p=popularity / popularity.sum()) + shelves
        np.savetxt("ones.tns", np.c_[np.repeat(np.arange(rows), 20) + 1, items.ravel() + 1, np.ones(items.size)], "%d")
        runs.append(run(Path("ones.tns"), ""))
        if len(runs) > 1:
            before, now = runs[-2:]
            time, memory, found = now.wall / before.wall, now.megabytes / before.megabytes, len(now.result["groups"]["found"])
            measured = f"{time:.1f}x the time ({now.wall:.0f} s), {memory:.1f}x the memory ({now.megabytes:.0f} MiB), {found} groups"
            report(f"groups in {20 * rows:,} ones, against a tenth", measured, max(time, memory) <= 15)
