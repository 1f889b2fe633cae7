"""Sparse data and automatic runs."""

import itertools
import subprocess
from pathlib import Path
from time import perf_counter

import numpy as np
from numpy.typing import NDArray
from runner import BINARY, corpus, decompose, generate, node, report, run

Cells = NDArray[np.int64]  # a row of indices for each one
CUBE = [21_545] * 3  # 10^13 cells


def plant(shape: list[int], side: int, noise: int) -> tuple[Cells, int]:
    """Ten blocks, 15% full, among ones at random; and how many ones the blocks have."""
    random, blocks = np.random.default_rng(1), []
    for _ in range(10):
        places = np.nonzero(random.random([side] * len(shape)) < 0.15)
        blocks.append(np.stack([random.choice(size, side, replace=False)[at] for size, at in zip(shape, places)], 1))
    return np.concatenate([*blocks, random.integers(shape, size=(noise, len(shape)))]), sum(map(len, blocks))


def write(name: str, cells: Cells) -> Path:
    """As coordinates, as a long table, or, for a matrix, as baskets."""
    with open(name, "w") as file:
        if name.endswith(".dat"):
            cells = np.unique(cells, axis=0)
            baskets = np.split(cells[:, 1] + 1, np.flatnonzero(np.diff(cells[:, 0])) + 1)
            file.writelines(" ".join(map(str, basket.tolist())) + "\n" for basket in baskets)
            return Path(name)
        line = "{} {} {} 1\n" if name.endswith(".tns") else "p{},q{},r{}\n"
        file.write("" if name.endswith(".tns") else "user,item,day\n")
        for part in np.array_split(cells + 1, 100):
            file.writelines(line.format(*cell) for cell in part.tolist())
    return Path(name)


def ones() -> None:
    """Whole processes that rebuild with nothing else set, reading included, on ten planted blocks.

    A table's memory grows with its text, which has 19 bytes a row here.
    """
    for name, shape in [("ones.tns", CUBE), ("ones.csv", CUBE), ("ones.dat", [200_000, 1_000_000])]:
        runs = []
        for count in (10**5, 10**6, 10**7):
            # A tenth of the ones lie in the blocks.
            cells, inside = plant(shape, round((count / 15) ** (1 / len(shape))), count * 9 // 10)
            file = write(name, cells)
            fastest = min((run(file, "--aim rebuild") for _ in range(2)), key=lambda run: run.wall)
            fit = fastest.result["fit"]
            runs.append((fastest, fit["ones"], (fit["ones"] - fit["missed"]) / inside))
        for (small, _, _), (large, count, found) in itertools.pairwise(runs):
            time, memory, each = large.wall / small.wall, large.megabytes / small.megabytes, large.megabytes * 2**20 / count
            measured = f"{time:.1f}x the time ({large.wall:.1f} s), {memory:.1f}x the memory, {each:.0f} bytes a one"
            holds = max(time, memory) <= 12 and found > 0.99 and (each < 100 or count < 5e6)
            report(f"{name}, ten times the ones, to {count:,}", f"{measured}; {found:.1%} of the planted ones", holds)


def cells() -> None:
    """The same million ones among 10^13 and 10^16 cells, at the fastest of three runs."""
    listed, _ = plant(CUBE, 40, 900_000)
    for options in ("--network cp --rank 10 --weight 50", "--aim rebuild"):
        files = [write("near.tns", listed), write("far.tns", listed * 10 + 9)]
        near, far = (min(run(file, options).wall for _ in range(3)) for file in files)
        report(f"10^16 cells against 10^13, {options}", f"{far / near:.2f}x the time", far <= 2 * near)


def overtime() -> None:
    """How far a run on 100 million ones oversteps its limit, from the end of reading to that of the process.

    That counts writing the result, which the limit does not. The matrix is a million by a million, so an automatic
    result has over 80 MB, and takes about two seconds to describe and write.
    """
    rows, each = 1_000_000, 100
    # Sorted and all different. Half of a row's ones lie in one of ten blocks.
    columns = np.random.default_rng(1).integers(10_000, size=(rows, each), dtype=np.int32)
    columns[:, ::2] = np.arange(rows)[:, None] % 10
    columns += 10_000 * np.arange(each, dtype=np.int32)
    values, starts = np.ones(rows * each, bool), np.arange(rows + 1) * each
    np.savez("ones.npz", format=b"csr", shape=[rows, rows], indptr=starts, indices=columns.ravel(), data=values)
    del columns, values
    choices = ("", "--network cp --rank 100", "--holdout 0.1")
    for command, limit in itertools.product([*(f"decompose {options}" for options in choices), "predict"], (20, 60)):
        over = seconds_after_reading(f"{command} ones.npz --time-limit {limit} --out output") - limit
        report(f"100 million ones in {limit} s, {command.strip()}", f"{over:+.1f} s", over <= max(1, limit / 10))


def seconds_after_reading(arguments: str) -> float:
    """Until the process ends, so writing the result counts."""
    with subprocess.Popen([BINARY, *arguments.split()], stderr=subprocess.PIPE, text=True) as process:
        (start,) = [perf_counter() for line in process.stderr or () if "Reading took" in line]
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, arguments)
    return perf_counter() - start


def automatic() -> None:
    """An automatic rebuilding against the one run that it chooses, on six planted and five real data sets."""
    planted = [("tt", [12, 15, 10, 11], 5), ("tucker", [30, 40, 25], 4), ("ht", [6, 5, 7, 6, 5, 6], 3), ("tt", [4] * 10, 3)]
    for network, shape, rank in [*planted, ("matrix", [300, 400], 6)]:
        generate(network, shape, rank, "--noise 0.01 --balanced")
        against_its_choice(f"a planted {network} of order {len(shape)}", Path("data.npy"))
    against_its_choice("ten planted blocks", write("blocks.tns", plant(CUBE, 40, 900_000)[0]))
    for name in ("groceries", "retail", "school", "freebase", "kinship"):
        if file := corpus(f"sparse/{name}.tns.gz"):
            against_its_choice(name, file)


def against_its_choice(what: str, file: Path) -> None:
    chosen = run(file, "--aim rebuild")
    best = min(chosen.result["compared"]["candidates"], key=lambda candidate: candidate["description_bits"])
    network, rank, weight = best["network"], best["rank"], best["fit"]["weight"]
    modes = ",".join(str(mode + 1) for mode in best["mode_order"])
    ratio = chosen.seconds / decompose(network, rank, f"--weight {weight} --modes {modes}", file).seconds
    measured = f"{ratio:.1f}x the time of {network} at rank {rank} and weight {weight} ({chosen.seconds:.1f} s)"
    report(f"automatic, {what}", measured, ratio <= 10)


def freebase() -> None:
    """An automatic rebuilding in Chromium, against one native thread."""
    if file := corpus("sparse/freebase.tns.gz"):
        query = "network=auto&rank=auto&weight=auto&mode_order=auto"
        native, page = run(file, "--aim rebuild --threads 1"), node("browser.mjs", "decompose", file, query, 1)
        ratio = page["seconds"] / native.seconds
        same = page["network"] == native.result["network"]
        measured = f"{ratio:.2f}x the native time ({page['seconds']:.0f} s); same bits: {same}"
        measured += f"; the page paused {page['pause']:.0f} ms at most"
        report("freebase in Chromium, automatic", measured, ratio <= 3 and same and page["pause"] < 250)
