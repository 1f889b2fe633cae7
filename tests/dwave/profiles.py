"""Writes random configurations into a folder, and prints what Ocean reads in each: profiles.py FOLDER COUNT.

Ocean's loader parses them with configparser. Its lookup of regions is never called, so nothing is contacted.
"""

import configparser
import json
import os
import random
import sys
from pathlib import Path

from dwave.cloud.config import load_config
from dwave.cloud.config.constants import DEFAULT_SOLVER_API_ENDPOINT
from dwave.cloud.config.exceptions import ConfigFileError
from dwave.cloud.config.models import load_config_v1
from dwave.cloud.regions import resolve_endpoints

VALUES = {
    "token": ["DEV-1", "a b", "a#b ; c", "'quoted'", "50%%", "%(extra)s-2", "%(Extra)s", "x=y:z", "a\\", "", "é", "9%"],
    "extra": ["one", "%(token)s", "two%%"],
    "solver": ["Chip_1", '{"qpu": true, "num_qubits__gt": 5000}', '{"qpu": true,\n"order_by": "-name"}', "A;graph_id=1"],
    "endpoint": ["http://127.0.0.1:1/a", "http://127.0.0.1:1/b/", ""],
    "leap_api_endpoint": ["https://private.invalid/leap/api/", "http://127.0.0.1:2"],
    "proxy": ["socks5://u:p%%40@127.0.0.1:3", "http://127.0.0.1:4"],
    "headers": ["A: 1", "\nA: 1\n\nB: 2"],
    "request_timeout": ["5", "2.5", "(60, 120)", "[1,2]", "3, 4", "(7)", "1e1", "(1, 2,)", "9 # seconds", "", "(1, 2, 3)"],
    "polling_timeout": ["30", "0.5", "", "soon"],
    "permissive_ssl": ["True", "false", "on", "no", "1", "", "perhaps"],
    "profile": ["one", "two", "defaults", ""],
}
NAMES = ["defaults", "one", "two", "DEFAULT", "Defaults", " one"]
FILLERS = ["", "  ", "# a note", "   # token = no", "\t; another", "; solver = x"]
FAULTS = ["stray", "= value", "[]", "[one]", "token = again"]
VARIABLES = {"DWAVE_PROFILE": "two", "DWAVE_API_TOKEN": "given%", "DWAVE_API_ENDPOINT": "http://127.0.0.1:5", "DWAVE_API_SOLVER": "B"}
VARIABLES["DWAVE_LEAP_API_ENDPOINT"] = "https://other.invalid:8/leap/"


def section(name, draw):
    indent = draw.choice(["", "", "    ", "\t"])
    yield draw.choice(["", "", "", indent]) + f"[{name}]" + draw.choice(["", "", " ", " # after"])
    for key in draw.sample(list(VALUES), draw.randrange(6)):
        own = draw.choice(["", " ", "      "]) if draw.random() < 0.05 else indent
        value = draw.choice(VALUES[key]).replace("\n", f"\n{own}  ")
        yield own + draw.choice([key, key, key.upper()]) + draw.choice([" = ", "=", ": ", "\t=\t"]) + value
        yield from draw.choices(FILLERS, k=draw.choice([0, 0, 1, 2]))
        if draw.random() < 0.02:
            yield draw.choice(FAULTS)


def reading():
    try:
        raw = load_config()
        config = load_config_v1(raw)
    except (ConfigFileError, configparser.Error, SyntaxError, ValueError):
        return None
    # An indented line may have run into it. Ocean makes no address of that either, but finds out later.
    if "\n" in raw.get("leap_api_endpoint", "") and not raw.get("endpoint"):
        return None
    endpoint = resolve_endpoints(config).endpoint if raw.get("endpoint") or raw.get("leap_api_endpoint") else None
    timeout = config.request_timeout
    return {key: raw.get(key) or None for key in ("token", "solver", "proxy", "headers")} | {
        "endpoint": (endpoint or DEFAULT_SOLVER_API_ENDPOINT).rstrip("/") + "/",
        "timeouts": timeout if isinstance(timeout, tuple) else [timeout] * 2,
        "deadline": config.polling_timeout or 600.0,
        "permissive_ssl": config.permissive_ssl,
    }


def case(folder, seed):
    draw = random.Random(seed)
    lines = [line for name in draw.sample(NAMES, draw.randrange(4)) for line in section(name, draw)]
    text = "\n".join(lines).replace("\n", draw.choice(["\n", "\n", "\r\n", "\r"]))
    (folder / f"{seed}.conf").write_bytes(text.encode())
    variables = {name: value if draw.random() < 0.1 else "" for name, value in VARIABLES.items()}
    variables |= {"HOME": str(folder), "DWAVE_CONFIG_FILE": draw.choice([str(folder), "~", "${HOME}"]) + f"/{seed}.conf"}
    os.environ.update(variables)
    return {"text": text, "variables": variables, "reading": reading()}


if __name__ == "__main__":
    print(json.dumps([case(Path(sys.argv[1]), seed) for seed in range(int(sys.argv[2]))]))
