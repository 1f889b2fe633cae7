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


def takeaways() -> None:
    """What profiles and the table add to an export that only reads the result and its file, against `convert`.

    The survey has a million rows: an id, twelve questions and three describing columns. Each is the fastest of five runs.
    """
    random, rows = np.random.default_rng(1), 10**6
    kinds = random.integers(4, size=rows)
    answers = [np.where(random.random(rows) < np.where(kinds == item // 3, 0.9, 0.05), "Yes", "No") for item in range(12)]
    regions = np.array(["South", "West", "North", "East"])[np.where(random.random(rows) < 0.4, kinds, random.integers(4, size=rows))]
    columns = [np.arange(rows), *answers, regions, random.integers(18, 90, size=rows), random.integers(10**5, size=rows)]
    with Path("survey.csv").open("w") as file:
        file.write(",".join(["id", *(f"question {item}" for item in range(12)), "region", "age", "income"]) + "\n")
        file.writelines(",".join(row) + "\n" for row in zip(*(column.astype(str).tolist() for column in columns), strict=True))

    def seconds(line: str, runs: int = 5) -> float:
        return min(timed([str(BINARY), *line.split()])[0] for _ in range(runs))

    seconds("decompose survey.csv --network cp --rank 4 --effort 0.1 --out result.json", runs=1)
    reading, export = seconds("convert survey.csv --out /dev/null"), "export result.json --data survey.csv --as"
    bare = seconds(f"{export} predictions --out /dev/null")
    for kind, out in [("profiles", "/dev/null"), ("table", "/dev/null"), ("table", "table.xlsx")]:
        whole = seconds(f"{export} {kind} --out {out}")
        measured = f"adds {(whole - bare) / reading:.2f}x the time of reading; the whole command takes {whole / reading:.1f}x"
        report(f"{kind} to {out}", measured, whole - bare <= reading)
