"""Speed and memory as ratios within one run, and errors on planted tensors: main.py [NAME...]."""

import itertools
import os
import sys
import tempfile
from collections.abc import Callable

from chip import chip
from cores import paths, threads, workers
from groups import first_cards, groups, many_ones
from idle import idle
from package import call, notebook
from peers import annealer, asso, groceries
from predictions import predictions
from ranks import anytime, climb, work
from roles import drift, limits
from runner import decompose, fastest, generate, kernels, node, report
from siege import siege
from sparse import automatic, cells, freebase, ones, overtime
from sweep import sweep
from tables import tables, takeaways

NETWORKS = ("tt", "tucker", "ht")
NOISY = "--noise 0.001 --balanced"


def counting() -> None:
    """One counting pass over 128 MiB at rank 3, against reading it. It is the median of five runs."""
    ratio = sorted(seconds["count"] / seconds["read"] for seconds in (kernels("count") for _ in range(5)))[2]
    report("a counting pass over 128 MiB", f"{ratio:.2f}x the time of reading it", ratio <= 1.5)


def wasm() -> None:
    """One worker in Chromium against one native thread, at the fastest of three runs on each side.

    The page's bits must equal the command line's. Its main thread was measured to pause for 102 ms at most.
    """
    for network in NETWORKS:
        generate(network, [4] * 10, 3, NOISY)
        native = fastest(network, 3, "--threads 1")
        pages = [node("browser.mjs", "decompose", "data.npy", f"network={network}", 1) for _ in range(3)]
        page = min(pages, key=lambda page: page["seconds"])
        ratio, same = page["seconds"] / native.seconds, page["network"] == native.result["network"]
        measured = f"{ratio:.2f}x the native time; same bits: {same}; the page paused {page['pause']:.0f} ms at most"
        report(f"WASM, 4^10 cells, {network}", measured, ratio <= 3 and same)


def scaling() -> None:
    """Whole processes at the default effort.

    Time grows more slowly than the cells, because the search's patience grows with their square root, up to a cap.
    """
    for network, (small, large) in itertools.product(NETWORKS, [(10, 100), (100, 1000)]):
        runs = []
        for size in (small, large):
            generate(network, [size, 40, 50, 50], 3, NOISY)
            runs.append(decompose(network, 3))
        time, memory = runs[1].wall / runs[0].wall, runs[1].megabytes / runs[0].megabytes
        measured = f"{time:.1f}x the time, {memory:.1f}x the memory"
        report(f"from {small // 10} to {large // 10} million cells, {network}", measured, max(time, memory) <= 12)


def largest() -> None:
    """Noisy tensors at rank 3, to the noise floor: 4^15 cells natively, and 4^13 in Chromium."""
    walls = {}
    for network in NETWORKS:
        floor = generate(network, [4] * 15, 3, NOISY)
        run = decompose(network, 3)
        measured = f"{run.megabytes:.0f} MiB, {run.wall:.0f} s, {run.errors} errors over a floor of {floor}"
        report(f"4^15 cells natively, {network}", measured, run.megabytes < 4096)
        walls[network] = run.wall
        floor = generate(network, [4] * 13, 3, NOISY)
        page = node("browser.mjs", "decompose", "data.npy", f"network={network}")
        measured = f"{page['seconds']:.0f} s, {page['errors']} errors over a floor of {floor}"
        report(f"4^13 cells in Chromium, {network}", measured, page["ending"] == "done")
    ratio = walls["tucker"] / walls["tt"]
    report("4^15 cells, Tucker against a train", f"{ratio:.1f}x the time", ratio <= 3)


def planted() -> None:
    """48 tensors for each network: ranks 4 to 6, orders 3 to 6, unequal sizes, 2% flipped and 20% missing."""
    shapes = [[24, 31, 19], [9, 14, 11, 13], [7, 10, 8, 6, 9], [6, 5, 8, 7, 4, 7]]
    for network, densities in itertools.product(NETWORKS, ["", "--balanced"]):
        misses = []
        for seed, (rank, shape) in enumerate(itertools.product((4, 5, 6), shapes * 2), start=1000):
            floor = generate(network, shape, rank, f"--noise 0.02 --missing 0.2 --seed {seed} {densities}")
            errors = decompose(network, rank, f"--time-limit 5 --stop-at {floor}").errors
            misses += [f"rank {rank} {shape}: {errors} over {floor}"] if errors > floor else []
        what = f"planted {network}, {'half ones' if densities else 'densities as in the paper'}"
        report(what, "; ".join([f"{24 - len(misses)} of 24 at the noise floor", *misses]), not misses)


def load() -> None:
    """20,000 reads of a share from 200 connections. The client shares the server's cores."""
    generate("tt", [12, 14, 10, 16], 4, "--noise 0.05 --balanced")
    decompose("tt", 4)
    for state, run in node("load.mjs", "data.npy", "result.json").items():
        latency = f"median {run['median']:.0f} ms, 99th percentile {run['p99']:.0f} ms"
        report(f"200 connections, {state}", f"{run['failures']} of {run['reads']} failed; {latency}", not run["failures"])


ALL: list[Callable[[], None]] = [annealer, asso, counting, wasm, threads, paths, workers, scaling, largest, planted, load]
ALL += [ones, cells, overtime, groceries, automatic, freebase, anytime, climb, work, tables, takeaways, predictions]
ALL += [groups, first_cards, many_ones, limits, drift, call, notebook]
ALL += [siege, sweep, chip, idle]

if __name__ == "__main__":
    benchmarks = {benchmark.__name__: benchmark for benchmark in ALL}
    if not set(sys.argv[1:]) <= benchmarks.keys():
        sys.exit(f"the benchmarks are: {' '.join(benchmarks)}")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[1:] or benchmarks:
            benchmarks[name]()
