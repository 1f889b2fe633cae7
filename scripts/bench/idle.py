"""What a server with nothing to do costs, and how soon it starts a job."""

import json
import os
import statistics
import time
from datetime import datetime
from pathlib import Path

from runner import report
from service import FORM, Client, form, port_of, running
from sweep import postgres

SECONDS = 60


def usage(process: int) -> tuple[float, int]:
    """Its seconds on a core, and the bytes that it has sent to a disk."""
    ticks = Path(f"/proc/{process}/stat").read_text().rsplit(") ", 1)[1].split()[11:13]
    traffic = dict(line.split(": ") for line in Path(f"/proc/{process}/io").read_text().splitlines())
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK"), int(traffic["write_bytes"])


def delay(client: Client) -> float:
    """Milliseconds from the reply to a job's submission until a worker has it."""
    job = client.post("jobs", form(file=b"1,0\n0,1", settings={}), FORM)
    accepted = time.time()
    client.ask("GET", f"/api/v1/jobs/{job}/events")
    lines = map(json.loads, Path("server.log").read_text().splitlines())
    started = [line["timestamp"] for line in lines if line.get("message") == "job started"][-1]
    return max(0.0, 1000 * (datetime.fromisoformat(started).timestamp() - accepted))


def measure(name: str, server_line: str, worker_line: str) -> None:
    with running(server_line) as (server, greeting), running(worker_line) as (worker, _):
        time.sleep(2)
        before = [usage(server), usage(worker)]
        time.sleep(SECONDS)
        for role, process, (seconds, written) in zip(("server", "worker"), (server, worker), before):
            share, more = (usage(process)[0] - seconds) / SECONDS, usage(process)[1] - written
            report(f"idle {role} on {name}", f"{share:.2%} of a core, {more} bytes written", share < 0.01)
        delays = [delay(Client(port_of(greeting))) for _ in range(20)]
        figures = f"median {statistics.median(delays):.0f} ms, longest {max(delays):.0f} ms"
        report(f"a job's start in another process, on {name}", figures, max(delays) < 200)


def idle() -> None:
    """Watches a server and a separate worker for a minute, and then sends 20 jobs."""
    measure("SQLite", "serve --port 0 --workers 0 --data-dir idle", "serve --port 0 --data-dir idle")
    with postgres() as url:
        measure("PostgreSQL", f"serve --port 0 --workers 0 --database-url {url}", f"worker --database-url {url}")
