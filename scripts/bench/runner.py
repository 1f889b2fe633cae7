"""Running the binary and the harnesses, in the current folder."""

import json
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
BINARY = HERE.parent.parent / "target/release/boolweave"


@dataclass
class Run:
    errors: int
    seconds: float  # the engine's own
    wall: float  # the whole process, reading included
    megabytes: float
    result: dict[str, Any]


def generate(network: str, shape: list[int], rank: int, options: str) -> int:
    """Writes data.npy, and returns its noise floor."""
    line = f"generate --network {network} --shape {','.join(map(str, shape))} --rank {rank} --out data.npy {options}"
    return int(subprocess.run([BINARY, *line.split()], check=True, capture_output=True).stderr.split()[-1])


def decompose(network: str, rank: int, options: str = "", file: Path = Path("data.npy")) -> Run:
    return run(file, f"--network {network} --rank {rank} {options}")


def run(file: Path, options: str, binary: Path = BINARY) -> Run:
    wall, megabytes = timed([str(binary), "decompose", str(file), *f"--out result.json {options}".split()])
    result = json.loads(Path("result.json").read_text())
    return Run(result["errors"], result["seconds"], wall, megabytes, result)


def timed(command: list[str]) -> tuple[float, float]:
    """A process's seconds, and its most memory in MiB."""
    start = time.perf_counter()
    # A child of this process would start out with its memory, so a small one stands in between.
    kilobytes = int(subprocess.run(["/usr/bin/time", "-f", "%M", *command], check=True, capture_output=True).stderr.split()[-1])
    return time.perf_counter() - start, kilobytes / 1024


def released_binary() -> Path:
    return Path(subprocess.run([HERE / "release.sh"], check=True, stdout=subprocess.PIPE, text=True).stdout.strip())


def corpus(name: str) -> Path | None:
    """A file of the reference data, which belongs to others and may not be here."""
    if folder := os.environ.get("BOOLWEAVE_CORPUS"):
        return HERE.parent.parent / folder / "data" / name
    print(f"skipped {name}, as BOOLWEAVE_CORPUS is not set", flush=True)
    return None


def fastest(network: str, rank: int, options: str) -> Run:
    return min((decompose(network, rank, options) for _ in range(3)), key=lambda run: run.wall)


def kernels(*arguments: object) -> Any:
    return output([Path(os.environ["BOOLWEAVE_CACHE"]) / "native/release/boolweave-kernels", *arguments])


def node(script: str, *arguments: object) -> Any:
    return output(["node", HERE / script, *arguments])


def output(command: list[object]) -> Any:
    return json.loads(subprocess.run([str(part) for part in command], check=True, stdout=subprocess.PIPE).stdout)


def report(what: str, measured: str, holds: bool) -> None:
    print(f"{'ok    ' if holds else 'MISSED'} {what}: {measured}", flush=True)
