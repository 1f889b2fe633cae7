"""The heavy and the careless clients of the siege. Each goes on until it is told to stop."""

import io
import json
import os
import select
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, closing
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np
from service import FORM, Client, form

# The least time between two of one client's requests. Together they then keep within the limit on rates.
PAUSE = 10
MOST_ROUNDS = 30


def prepare() -> None:
    """Writes their files, given data.npy and result.json."""
    settings = {"network": "tt", "rank": 3, "time_limit": 300}
    for name, save, cells in [
        ("upload", np.save, np.random.default_rng(0).integers(0, 2, (510, 500, 1000), dtype=bool)),
        ("zeros", np.savez_compressed, np.zeros((1250,) * 3, bool)),
    ]:
        file = io.BytesIO()
        save(file, cells)
        Path(name).write_bytes(form(file=file.getvalue(), settings=settings))
    Path("long").write_bytes(form(file=Path("data.npy").read_bytes(), settings=settings))
    result = json.loads(Path("result.json").read_text())
    chains = [[list(range(64))] for _ in range(8000)]
    picture = {"lattice": {"chip": "zephyr", "size": 32}, "dead_qubits": [], "problems": chains, "breaks": [], "reads": 1}
    for name, change in {
        "ranks": {"settings": {"rank": [1] * 7_800_000}},
        "chains": {"qpu": {"calls": 1, "access_seconds": 1, "simulated": True, "picture": picture}},
        "large": {"padding": "x" * 15_000_000},
    }.items():
        Path(name).write_text(json.dumps(result | change, separators=(",", ":")))


def besiege(client: Client, orders: Connection) -> None:
    """Says when it has begun, and once told to stop, what the server answered."""
    # They stand for other machines, so they should not take the server's cores.
    os.nice(10)
    stop, answers = threading.Event(), Counter[str]()
    large = f"/api/v1/shares/{client.post('shares', Path('large'))}"
    loads: list[tuple[str, int, Callable[[], str]]] = [
        ("255 MB uploads", 8, partial(submit, client, "upload", stop)),
        ("long jobs on every core", 2, partial(submit, client, "long", stop)),
        (".npz files of zeros", 6, partial(submit, client, "zeros", stop)),
        ("shares with long lists", 12, lambda: described(client.ask("POST", "/api/v1/shares", Path("ranks")))),
        ("shares with 8,000 chains", 1, lambda: described(client.ask("POST", "/api/v1/shares", Path("chains")))),
        ("trickling posts", 4, partial(trickle, client, stop)),
        ("crowds of 1,030 silent connections", 1, partial(hold, client, 1030, None, stop)),
        ("crowds of 100 readers that never read", 1, partial(hold, client, 100, large, stop)),
    ]

    def repeat(name: str, load: Callable[[], str]) -> None:
        for _ in range(MOST_ROUNDS):
            start = time.monotonic()
            try:
                answers[f"{name}: {load()}"] += 1
            except OSError as error:
                answers[f"{name}: {type(error).__name__}"] += 1
            if stop.wait(max(0, start + PAUSE - time.monotonic())):
                return

    threads = [threading.Thread(target=repeat, args=(name, load)) for name, count, load in loads for _ in range(count)]
    for thread in threads:
        thread.start()
    orders.send("begun")
    orders.recv()
    stop.set()
    for thread in threads:
        thread.join()
    orders.send(dict(sorted(answers.items())))


def described(reply: tuple[int, bytes]) -> str:
    return f"{reply[0]} {json.loads(reply[1]).get('error', '')}".strip()


def submit(client: Client, file: str, stop: threading.Event) -> str:
    reply = client.ask("POST", "/api/v1/jobs", Path(file), FORM)
    if reply[0] == 202:
        stop.wait(PAUSE)
        job = json.loads(client.ask("DELETE", f"/api/v1/jobs/{json.loads(reply[1])['id']}")[1])
        return f"202 {job['error'] or ''}".strip()
    return described(reply)


def trickle(client: Client, stop: threading.Event) -> str:
    with closing(client.connect()) as connection:
        connection.request("POST", "/api/v1/jobs", headers={"Transfer-Encoding": "chunked", **FORM})
        while not stop.is_set():
            connection.send(b"1\r\n \r\n")
            if select.select([connection.sock], [], [], 2)[0]:
                reply = connection.getresponse()
                return described((reply.status, reply.read()))
    return "still open"


def hold(client: Client, count: int, path: str | None, stop: threading.Event) -> str:
    with ExitStack() as connections:
        for _ in range(count):
            connection = connections.enter_context(closing(client.connect()))
            if path:
                connection.request("GET", path)
        stop.wait(2 * PAUSE)
    return "held"
