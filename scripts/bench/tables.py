"""Reading long tables, against pandas with PyArrow."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from runner import BINARY, report, timed

SHAPE = [20_000, 200, 25]
PANDAS = """
import pandas, pyarrow.csv, time
start = time.perf_counter()
pandas.read_csv("long.csv", engine="pyarrow")
print(time.perf_counter() - start)
"""
# Each kind's header, its line for a row's number, three indices and a time, and its options.
KINDS = {
    "numbers": ("user,item,week", "{1},{2},{3}\n", ""),
    "names": ("user,item,place", "customer {1},product {2},shop {3}\n", ""),
    "quoted names": ('"user","item","place"', '"customer {1}","product {2}","shop {3}"\r\n', ""),
    "an event log": ("id,who,where,time", "{0},u{1},room {2},{4}\n", "--bin time=1d"),
}


def lines(line: str, rows: int) -> Iterator[str]:
    random, step = np.random.default_rng(1), 10**5
    for start in range(0, rows, step):
        ids = np.arange(start, start + step)
        times = np.datetime64("2025-01-01", "s") + ids * SHAPE[2] * 86_400 // rows
        columns = [ids, *random.integers(SHAPE, size=(step, 3)).T, times.astype(str)]
        yield from map(line.format, *(column.tolist() for column in columns))


def tables() -> None:
    """The whole of `convert` against `read_csv` with PyArrow, at the fastest of five runs on each side, taken in turns.

    pandas parses on both cores and stops there. Boolweave also guesses the roles, numbers the labels, sorts the
    cells and writes them, in 0.7 to 1.6 GiB. The log has an id in each row and two million different times, which
    Boolweave also groups by day.
    """
    for kind, (header, line, options) in KINDS.items():
        runs = []
        for rows in (10**6, 10**7):
            with Path("long.csv").open("w", newline="") as file:
                file.write(header + "\n")
                file.writelines(lines(line, rows))
            command = [str(BINARY), "convert", "long.csv", "--out", "/dev/null", *options.split()]
            # pandas is charged only for read_csv, and Boolweave for its whole process.
            turns = [(timed(command), float(subprocess.check_output([sys.executable, "-c", PANDAS]))) for _ in range(5)]
            runs.append(min(own for own, _ in turns))
            peer = min(other for _, other in turns)
        time, memory = (large / small for small, large in zip(*runs, strict=True))
        measured = f"{peer / runs[1][0]:.2f}x as fast as pandas with PyArrow; from a million rows, {time:.1f}x the time and {memory:.1f}x the memory"
        report(f"ten million rows, {kind}", f"{measured} ({runs[1][1]:.0f} MiB)", peer >= runs[1][0] and max(time, memory) <= 12)
