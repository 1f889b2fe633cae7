"""A class of forty on an idle server, and on one that is under all of the loads at once."""

import multiprocessing
import random
import resource
import shutil
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import loads
import numpy as np
from runner import decompose, generate, report
from service import Client, form, port_of, running

STUDENTS = 40
ROUNDS = 5
ROUND_SECONDS = 12
CAP_MEGABYTES = 2048
# What docs/running-a-server.md gives for that cap. All else is as by default.
SERVE = "serve --port 0 --data-dir siege --max-job-memory 450"

Latencies = dict[str, list[float]]


def siege() -> None:
    """Each student shares a result and runs a small job five times in a minute, on SQLite.

    The loads come again and again: eight uploads of 255 MB, which are accepted; two long jobs on every core; six
    1.9 MB .npz files of 1250^3 zeros, which are refused for their memory; twelve 15.6 MB shares with a huge list,
    and one with 8,000 long chains; four posts that send a byte now and then; 1,030 silent connections; and a
    hundred readers of a 15 MB share that never read.

    The loads run on the server's cores, at a lower priority. The cap is a limit on each process's data, and their
    sum is sampled; no cgroup is used. A job's end is reported every 200 ms, so its times come in such steps. The
    manual's figures span two runs.
    """
    _, most_files = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 8192), most_files))
    generate("tt", [12, 14, 10], 3, "--noise 0.02 --balanced")
    decompose("tt", 3)
    loads.prepare()
    idle = lesson(None)
    for source, address in [("another address", "127.0.0.2"), ("the class's own address", "127.0.0.1")]:
        print(f"       the loads come from {source}", flush=True)
        loaded = lesson(address)
        for step, seconds in idle.items():
            quantiles = [np.quantile(run, [0.5, 0.95]) * 1000 for run in (seconds, loaded[step])]
            ratios = quantiles[1] / quantiles[0]
            parts = zip(["median", "95th percentile"], *quantiles, ratios, strict=True)
            measured = "; ".join(f"{name} {before:.0f} to {after:.0f} ms, {ratio:.1f}x" for name, before, after, ratio in parts)
            report(f"{step}, idle and under the loads", measured, ratios.max() <= 3)


def lesson(besieger: str | None) -> Latencies:
    shutil.rmtree("siege", ignore_errors=True)
    with running(SERVE, CAP_MEGABYTES) as (server, greeting), ThreadPoolExecutor(1) as watcher:
        port, over = port_of(greeting), threading.Event()
        peaks = watcher.submit(peak_megabytes, server, over)
        try:
            if not besieger:
                return teach(Client(port))
            context = multiprocessing.get_context("spawn")
            orders, theirs = context.Pipe()
            context.Process(target=loads.besiege, args=(Client(port, besieger), theirs), daemon=True).start()
            theirs.close()
            orders.recv()
            latencies = teach(Client(port))
            orders.send("stop")
            for answer, count in orders.recv().items():
                print(f"       {count} x {answer}", flush=True)
            return latencies
        finally:
            over.set()
            own, whole = peaks.result()
            report("the most memory", f"{own} MiB, and {whole} MiB with its children", whole < CAP_MEGABYTES)


def teach(client: Client) -> Latencies:
    """Each student shares a result and runs a job once a round, each at a moment of their own."""
    result, job = Path("result.json").read_bytes(), form(file=Path("data.npy").read_bytes(), settings={"network": "tt", "rank": 3})
    steps: dict[str, Callable[[], object]] = {
        "sharing and opening a result": lambda: client.get(f"shares/{client.post('shares', result)}"),
        "running a small job": lambda: client.run(job),
    }
    latencies: Latencies = defaultdict(list)
    failures: list[OSError] = []
    start = time.monotonic()

    def study(seed: int) -> None:
        moments = random.Random(seed)
        for number in range(ROUNDS):
            time.sleep(max(0, start + (number + moments.random()) * ROUND_SECONDS - time.monotonic()))
            for name, step in steps.items():
                began = time.perf_counter()
                try:
                    step()
                except OSError as error:
                    failures.append(error)
                latencies[name].append(time.perf_counter() - began)

    with ThreadPoolExecutor(STUDENTS) as students:
        list(students.map(study, range(STUDENTS)))
    report("the class", f"{len(failures)} of {STUDENTS * ROUNDS * len(steps)} steps failed {failures[:1] or ''}", not failures)
    return latencies


def peak_megabytes(server: int, over: threading.Event) -> tuple[int, int]:
    """The server's resident memory, alone and with its children, looked at twenty times a second."""
    own = whole = 0
    while not over.wait(0.05):
        with suppress(OSError):
            children = " ".join(file.read_text() for file in Path(f"/proc/{server}/task").glob("*/children")).split()
            pages = [int(Path(f"/proc/{process}/statm").read_text().split()[1]) for process in [server, *children]]
            own, whole = max(own, pages[0]), max(whole, sum(pages))
    return own * resource.getpagesize() >> 20, whole * resource.getpagesize() >> 20
