"""What more cores buy: threads, the longest path, and the page's workers."""

import subprocess
from pathlib import Path

from ranks import KINSHIP
from runner import BINARY, corpus, decompose, generate, node, report

NETWORKS = ("matrix", "cp", "tt", "tucker", "ht")
NOISY = "--noise 0.05 --balanced"


def thread_seconds(network: str) -> list[float]:
    """One thread, two, and one beside a copy of itself. In turns, so that a slow spell of the machine hits all."""
    seconds = [decompose(network, 5, f"--effort 15 --threads {count}").seconds for count in (1, 2)]
    copy = f"decompose data.npy --network {network} --rank 5 --effort 15 --threads 1 --out copy.json"
    with subprocess.Popen([BINARY, *copy.split()], stderr=subprocess.DEVNULL):
        return [*seconds, decompose(network, 5, "--effort 15 --threads 1").seconds]


def threads() -> None:
    """Two threads against one, at the fastest of five runs.

    Threads meet after each round of lanes, so that the result does not depend on their number, and the faster core
    waits for the slower. Two separate processes show what the machine allows.
    """
    for network in NETWORKS:
        generate("tt" if network == "cp" else network, [300, 400] if network == "matrix" else [12, 14, 10, 16], 6, NOISY)
        one, two, paired = map(min, zip(*(thread_seconds(network) for _ in range(5)), strict=True))
        measured = f"{one / two:.2f}x as fast as one; two separate processes do {2 * one / paired:.2f}x the work of one"
        report(f"two threads, {network}", measured, one / two >= 1.8)


def paths() -> None:
    """All the work over that on the longest path, which is the most that 16 threads could gain. Nothing is timed.

    A search starts narrow, and widens as its work allows. So it is counted at the default effort and at five times that.
    """
    for network in NETWORKS:
        generate("tt" if network == "cp" else network, [300, 400] if network == "matrix" else [40, 40, 40], 40, NOISY)
        real = corpus("matrices/hepatitis_w_missing.txt" if network == "matrix" else KINSHIP)
        for file in filter(None, [Path("data.npy"), real]):
            for effort in (1, 5):
                results = [decompose(network, rank, f"--effort {effort}", file).result for rank in (3, 10, 32)]
                ratios = [result["trace"][-1]["work"] / result["longest_path"] for result in results]
                measured = ", ".join(f"{ratio:.1f}" for ratio in ratios)
                report(f"work over the longest path, {network} on {file.name} at effort {effort}, ranks 3, 10, 32", measured, min(ratios) >= 10)


def in_pool(what: str, *task: object) -> None:
    """Two workers against one in Chromium, at the faster of two runs, from the page's request to its answer."""
    runs = [[node("browser.mjs", "pool", cores, *task) for cores in (1, 2)] for _ in range(2)]
    one, two = (min(alike, key=lambda run: run["seconds"]) for alike in zip(*runs, strict=True))
    measured = [f"{one['seconds']:.1f} s and {two['seconds']:.1f} s, {one['seconds'] / two['seconds']:.2f}x"]
    if what == "groups":
        measured += [f"{stage}: {seconds / two['stages'][stage]:.2f}x" for stage, seconds in one["stages"].items() if seconds > 0.1]
    report(f"two workers, {what}", "; ".join(measured), one["seconds"] >= 1.7 * two["seconds"])


def workers() -> None:
    for network in ("matrix", "cp", "tt"):
        generate("tt" if network == "cp" else network, [300, 400] if network == "matrix" else [12, 14, 10, 16], 6, NOISY)
        in_pool(f"the lanes of {network}", "search", "data.npy", f"network={network}&rank=5&effort={5 if network == 'matrix' else 25}")
    in_pool("a sweep", "sweep")
    if kinship := corpus(KINSHIP):
        in_pool("an automatic run", "search", kinship, "aim=rebuild&network=auto&rank=auto&weight=auto&mode_order=auto")
    if retail := corpus("sparse/retail.tns.gz"):
        in_pool("groups", "search", retail, "aim=groups&network=auto&rank=auto&weight=auto")
    if school := corpus("sparse/school.tns.gz"):
        in_pool("a prediction's networks", "predict", school, "network=cp&rank=5")
