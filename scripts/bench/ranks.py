"""High ranks, and what a unit of work takes."""

import base64
import itertools
import math
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from runner import corpus, decompose, generate, released_binary, report, run

KINSHIP = "sparse/kinship.tns.gz"


def errors_at(result: dict[str, Any], seconds: float) -> int:
    return int(min((point["errors"] for point in result["trace"] if point["seconds"] <= seconds), default=result["fit"]["ones"]))


def anytime() -> None:
    """At rank 32: the errors after one second of a run, over those after all ten. Planted tensors have a million cells."""

    def measure(what: str, network: str, file: Path) -> None:
        whole = decompose(network, 32, "--time-limit 10", file)
        early = errors_at(whole.result, 1)
        measured = f"{early} errors after 1 s and {whole.errors} after 10 s, {early / whole.errors:.3f}x"
        report(f"{what} at rank 32, {network}", measured, early <= 1.1 * whole.errors)

    for network, (seed, shape) in itertools.product(("tt", "ht"), enumerate([[100] * 3, [160, 160, 40], [32] * 4], start=70)):
        floor = generate(network, shape, 32, f"--noise 0.02 --balanced --seed {seed}")
        measure(f"planted {shape} with a floor of {floor}", network, Path("data.npy"))
    if file := corpus(KINSHIP):
        for network in ("cp", "tt", "tucker", "ht"):
            measure("Kinship", network, file)


def subset_bits(ones: int, cells: int) -> float:
    return (math.lgamma(cells + 1) - math.lgamma(ones + 1) - math.lgamma(cells - ones + 1)) / math.log(2) + math.log2(cells + 1)


def description_bits(network: dict[str, Any], ones: NDArray[np.bool_]) -> float:
    """Counted here, since the first release measured a description in another way."""
    labels = sorted({label for node in network["nodes"] for label in node["indices"]})
    operands: list[Any] = []
    for node in network["nodes"]:
        bits = np.unpackbits(np.frombuffer(base64.b64decode(node["bits"]), np.uint8), count=math.prod(node["shape"]))
        operands += [bits.reshape(node["shape"]).astype(float), [labels.index(label) for label in node["indices"]]]
    covered = np.einsum(*operands, [labels.index(mode) for mode in network["modes"]], optimize=True) > 0
    return sum(subset_bits(int(part.sum()), part.size) for part in [*operands[::2], ones[covered], ones[~covered]])


def climb() -> None:
    """The description that an automatic rank finds for a train on Kinship, and the time that it takes."""
    if file := corpus(KINSHIP):
        cells = np.loadtxt(file, dtype=int)[:, :3] - 1
        ones = np.zeros(cells.max(0) + 1, bool)
        ones[tuple(cells.T)] = True
        old, new = run(file, "--network tt --rank auto", released_binary()), run(file, "--network tt --rank auto")
        before, now = (description_bits(each.result["network"], ones) for each in (old, new))
        measured = f"{now:.0f} bits against {before:.0f}, in 1/{old.wall / new.wall:.1f} of its {old.wall:.0f} s"
        report("the rank of a train for Kinship, against the first release", measured, now <= before and 5 * new.wall <= old.wall)


def work() -> None:
    """The charges of work aim at a nanosecond a unit."""
    searches = [("matrix", [300, 400], 6), ("matrix", [300, 400], 100), ("cp", [40, 50, 45], 10)]
    searches += [(network, [24, 30, 20, 16], rank) for network in ("tt", "tucker", "ht") for rank in (4, 16)]
    for network, shape, rank in searches:
        generate("tt" if network == "cp" else network, shape, min(rank, 64), "--noise 0.05 --balanced")
        last = decompose(network, rank, "--time-limit 2 --threads 1").result["trace"][-1]
        nanoseconds = 1e9 * last["seconds"] / last["work"]
        report(f"a unit of work, {network} at rank {rank}", f"{nanoseconds:.2f} ns", 1 / 4 <= nanoseconds <= 4)
