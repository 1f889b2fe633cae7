"""Reading long tables, against pandas."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from runner import BINARY, report, timed

SHAPE = [20_000, 200, 25]
PANDAS = "import pandas, time; start = time.perf_counter(); pandas.read_csv('long.csv'); print(time.perf_counter() - start)"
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
    """The whole of `convert` against `read_csv` without PyArrow, at the fastest of three runs on each side.

    pandas parses on both cores and stops there. Boolweave also guesses the roles, numbers the labels, sorts the
    cells and writes them, in 0.7 to 1.6 GiB. The log has an id in each row and two million different times, which
    Boolweave groups by day and pandas leaves as text.
    """
    for kind, (header, line, options) in KINDS.items():
        runs = []
        for rows in (10**6, 10**7):
            with Path("long.csv").open("w", newline="") as file:
                file.write(header + "\n")
                file.writelines(lines(line, rows))
            command = [str(BINARY), "convert", "long.csv", "--out", "/dev/null", *options.split()]
            runs.append(min(timed(command) for _ in range(3)))
        # pandas is charged only for read_csv, and Boolweave for its whole process.
        peer = min(float(subprocess.check_output([sys.executable, "-c", PANDAS])) for _ in range(3))
        time, memory = (large / small for small, large in zip(*runs, strict=True))
        measured = f"{peer / runs[1][0]:.2f}x as fast as pandas; from a million rows, {time:.1f}x the time and {memory:.1f}x the memory"
        report(f"ten million rows, {kind}", f"{measured} ({runs[1][1]:.0f} MiB)", peer >= runs[1][0] and max(time, memory) <= 12)
