"""A sweep on one worker and on two, each a process with one thread, sharing PostgreSQL."""

import os
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from runner import report
from service import Client, form, port_of, running

NOBODY = 65_534
SWEEPS: dict[str, dict[str, Any]] = {
    "the default sweep": {},
    "9,000 trials of a millisecond": {"repeats": 100, "solver": "exact"},
    "the default sweep with one repeat": {"repeats": 1},
}


def sweep() -> None:
    """From submitting to the result, at the fastest of three runs on each side.

    The server and PostgreSQL share the workers' cores. Queueing a sweep and reporting its end take up to 0.3 s on
    any number of workers, which a short sweep feels.
    """
    with postgres() as url, running(f"serve --port 0 --workers 0 --database-url {url}") as (_, greeting):
        client = Client(port_of(greeting))
        for name, settings in SWEEPS.items():
            # In turns, so that a slow spell of the machine hits both.
            rounds = [[timed(client, url, workers, form(sweep=settings)) for workers in (1, 2)] for _ in range(3)]
            one, two = (min(seconds for seconds, _ in runs) for runs in zip(*rounds, strict=True))
            same = len({errors for runs in rounds for _, errors in runs}) == 1
            measured = f"{one:.1f} s and {two:.1f} s, {one / two:.2f}x; same errors: {same}"
            report(f"{name}, on one worker and on two", measured, one / two >= 1.7 and same)


def timed(client: Client, url: str, workers: int, job: bytes) -> tuple[float, tuple[int, ...]]:
    with ExitStack() as processes:
        for _ in range(workers):
            processes.enter_context(running(f"worker --workers 1 --job-threads 1 --database-url {url}"))
        start = time.perf_counter()
        outcomes = client.run(job)["outcomes"]
        return time.perf_counter() - start, tuple(outcome["errors"] for outcome in outcomes)


@contextmanager
def postgres() -> Iterator[str]:
    def tool(name: str) -> str:
        return str(max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=name))

    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    # PostgreSQL refuses to run as root.
    user = NOBODY if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)
        create = [tool("initdb"), "-D", "cluster", "--username=bench", "--auth=trust"]
        subprocess.run(create, cwd=folder, user=user, check=True, capture_output=True)
        control = [tool("pg_ctl"), "-D", "cluster", "--log=log", "--silent", f"--options=-h 127.0.0.1 -k '' -p {port}"]
        subprocess.run([*control, "start"], cwd=folder, user=user, check=True)
        try:
            yield f"postgres://bench@127.0.0.1:{port}/postgres"
        finally:
            subprocess.run([*control, "stop"], cwd=folder, user=user, check=True)
