"""A server of the benchmark's own on loopback, and requests to it."""

import http.client
import json
import os
import resource
import subprocess
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from runner import BINARY

# Whatever this machine has, the binary finds neither a real token nor D-Wave's real address.
ISOLATED = {"PATH": os.environ["PATH"], "DWAVE_CONFIG_FILE": "/dev/null", "DWAVE_API_ENDPOINT": "http://127.0.0.1:1"}
BOUNDARY = "0f3c9a71be"
FORM = {"Content-Type": f"multipart/form-data; boundary={BOUNDARY}"}


@contextmanager
def running(line: str, megabytes: int | None = None) -> Iterator[tuple[int, str]]:
    """Starts `serve` or `worker`, and gives its process id and its first line."""
    with Path("server.log").open("a") as log:
        command = [str(BINARY), *line.split()]
        process = subprocess.Popen(command, env=ISOLATED, stdout=subprocess.PIPE, stderr=log, text=True)
    try:
        if megabytes:
            resource.prlimit(process.pid, resource.RLIMIT_DATA, (megabytes << 20, megabytes << 20))
        assert process.stdout
        yield process.pid, process.stdout.readline()
    finally:
        process.terminate()
        process.wait()


def port_of(greeting: str) -> int:
    return int(greeting.rsplit(":", 1)[1])


@dataclass(frozen=True)
class Client:
    port: int
    address: str = "127.0.0.1"

    def connect(self) -> http.client.HTTPConnection:
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=300, source_address=(self.address, 0))
        connection.connect()
        return connection

    def ask(self, method: str, path: str, body: bytes | Path = b"", headers: dict[str, str] | None = None) -> tuple[int, bytes]:
        with closing(self.connect()) as connection:
            length = body.stat().st_size if isinstance(body, Path) else len(body)
            connection.request(method, path, headers={"Content-Length": str(length), **(headers or {})})
            if isinstance(body, Path):
                with body.open("rb") as file:
                    connection.sock.sendfile(file)
            else:
                connection.send(body)
            reply = connection.getresponse()
            return reply.status, reply.read()

    def get(self, path: str) -> Any:
        return accepted(self.ask("GET", f"/api/v1/{path}"))

    def post(self, path: str, body: bytes | Path, headers: dict[str, str] | None = None) -> str:
        return str(accepted(self.ask("POST", f"/api/v1/{path}", body, headers))["id"])

    def run(self, job: bytes) -> Any:
        """Submits a form, follows the job as the page does, and returns its result."""
        path = f"jobs/{self.post('jobs', job, FORM)}"
        self.ask("GET", f"/api/v1/{path}/events")
        ended = self.get(path)
        if ended["state"] != "done":
            raise OSError(f"the job is {ended['state']}: {ended['error']}")
        return ended["result"]


def accepted(reply: tuple[int, bytes]) -> Any:
    if reply[0] >= 300:
        raise OSError(f"{reply[0]} {reply[1].decode()}")
    return json.loads(reply[1])


def form(**fields: bytes | dict[str, Any]) -> bytes:
    parts = []
    for name, value in fields.items():
        head = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="{name}"; filename="data"\r\n\r\n'
        parts += [head.encode(), value if isinstance(value, bytes) else json.dumps(value).encode(), b"\r\n"]
    return b"".join([*parts, f"--{BOUNDARY}--\r\n".encode()])
