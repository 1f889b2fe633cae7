import json
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]


def planted(subscripts, *shapes, noise=0.0, seed=0):
    """A Boolean product of random factors, with some cells flipped."""
    random = np.random.default_rng(seed)
    cells = np.einsum(subscripts, *[random.random(shape) < 0.4 for shape in shapes])
    return cells ^ (random.random(cells.shape) < noise)


@pytest.fixture
def matrix():
    return planted("ir,rj->ij", (30, 3), (3, 20), noise=0.03)


@pytest.fixture
def tensor():
    return planted("ia,ajb,bkc,cl->ijkl", (5, 3), (3, 6, 3), (3, 4, 3), (3, 7), noise=0.02)


@pytest.fixture
def command(tmp_path, monkeypatch):
    """Runs the binary in a temporary folder, and gives the JSON that it writes."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        arguments = [ROOT / "target/release/boolweave", *line.split(), "--out", "-"]
        return json.loads(subprocess.run(arguments, check=True, stdout=subprocess.PIPE, env={}).stdout)

    return run
