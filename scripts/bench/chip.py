"""Refinement on the simulated chips, on planted tensors. All QPU times here are modelled."""

import itertools
import statistics

from runner import Run, decompose, generate, report

NETWORKS = ("ht", "tt", "tucker")
SHAPES = [[size] * 4 for size in (5, 8, 11)] + [[4] * order for order in (5, 7, 9)]
CHIMERA = "--solver qpu-sim --chip chimera"


def seconds(run: Run) -> float:
    return float(run.result["qpu"]["access_seconds"])


def floors() -> None:
    """Tensors of the paper's kinds. A run with another seed stands for a chip that gives other answers."""
    ratios: dict[bool, list[float]] = {False: [], True: []}
    for network in NETWORKS:
        reached, total = 0, 0.0
        cases = list(itertools.product(SHAPES, (0, 0.001), ("", "--balanced")))
        for seed, (shape, noise, densities) in enumerate(cases, start=3000):
            floor = generate(network, shape, 3, f"--noise {noise} --seed {seed} {densities}")
            run, other = (decompose(network, 3, f"{CHIMERA} --seed {seed}") for seed in (0, 1))
            reached, total = reached + (run.errors <= floor), total + seconds(run)
            # A tensor without ones needs no call.
            ratios[other.errors == 0] += [seconds(other) / seconds(run)] if seconds(run) else []
        report(f"simulated Chimera, {network}", f"{reached} of {len(cases)} at the floor in {total:.0f} QPU s", reached >= 0.95 * len(cases))
    for is_exact, own in ratios.items():
        within = sum(abs(ratio - 1) <= 1 / 3 for ratio in own)
        measured = f"{within} of {len(own)} within a third; from {min(own):.2f}x to {max(own):.2f}x"
        report(f"the cost of a rehearsal that {'finds' if is_exact else 'finds no'} exact fit", measured, within == len(own))


def trade() -> None:
    for option, values in [("--effort", (0, 0.03, 0.1, 0.3, 1, 3)), ("--qpu-budget", (0.1, 0.2, 0.5, 1, 2, 5))]:
        runs: list[list[Run]] = []
        for seed in range(8):
            generate("tt", [12, 14, 10, 16], 4, f"--noise 0.02 --balanced --seed {4000 + seed}")
            runs.append([decompose("tt", 4, f"--solver qpu-sim --chip pegasus {option} {value}") for value in values])
        errors = [statistics.mean(run.errors for run in alike) for alike in zip(*runs, strict=True)]
        times = [statistics.mean(map(seconds, alike)) for alike in zip(*runs, strict=True)]
        measured = "; ".join(f"{value}: {error:.0f} errors, {time:.1f} s" for value, error, time in zip(values, errors, times, strict=True))
        report(f"simulated Pegasus, {option}", measured, errors == sorted(errors, reverse=True))


def reads() -> None:
    for chip in ("chimera", "pegasus", "zephyr"):
        missed = []
        for rank in range(2, 9):
            generate("tt", [12, 14, 10, 16], rank, "--noise 0.02 --balanced")
            hits = decompose("tt", rank, f"--solver qpu-sim --chip {chip} --qpu-budget 5").result["qpu_use"]["hits"]
            missed.append(hits[0] / sum(hits))
        measured = ", ".join(f"{share:.1%}" for share in missed)
        report(f"simulated {chip}, problems without their best answer at ranks 2 to 8", measured, max(missed) <= 0.02)


def agreement() -> None:
    """An easy tensor should cost little."""
    for chip in ("chimera", "pegasus"):
        reached, total = 0, 0.0
        for seed in range(6):
            floor = generate("tt", [8, 9, 7, 8], 3, f"--noise 0.02 --balanced --seed {seed}")
            run = decompose("tt", 3, f"--solver qpu-sim --chip {chip}")
            reached, total = reached + (run.errors <= floor), total + seconds(run)
        report(f"six noisy trains on simulated {chip}", f"{reached} at the floor in {total:.1f} QPU s", reached == 6 and total <= 12)


def blocks() -> None:
    generate("tt", [40, 50, 45], 4, "--noise 0.05 --balanced")
    for chip in ("chimera", "pegasus"):
        run = decompose("cp", 12, f"--solver qpu-sim --chip {chip}")
        qpu = run.result["qpu"]
        full = sum(call["problems"] == qpu["slots"] for call in qpu["log"])
        report(f"blocks on simulated {chip}", f"{full} of {qpu['calls']} calls are full; {run.errors} errors", 2 * full > qpu["calls"])


def chip() -> None:
    agreement()
    blocks()
    reads()
    trade()
    floors()
