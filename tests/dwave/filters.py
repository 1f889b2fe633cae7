"""Prints random filters, each with the stand-in's QPUs that Ocean finds for it: filters.py ENDPOINT TOKEN COUNT."""

import json
import random
import sys

from dwave.cloud import Client

FILTERS = {
    **{f"{fact}__{test}": [72, 125, 128, 200, 389.0, 392] for fact in ("num_qubits", "num_active_qubits") for test in ("lt", "lte", "gt", "gte", "eq")},
    "name": ["Small", "Stand_in"],
    "name__regex": ["S.*", "Sm", ".*_in|Tiny", "[A-Z]\\w+[0-9]", "(Small|Middle1)"],
    "name__contains": ["a", "in"],
    "name__in": [["Tiny", "Middle1"]],
    "qpu": [True, False],
    "online": [True],
    "lower_noise": [True, False],
    "avg_load__lt": [0.05, 0.3],
    "topology__type": ["chimera", "pegasus"],
    "topology__shape": [[4, 4, 4]],
    "topology__shape__contains": [5, 7],
    "supported_problem_types__issuperset": [["ising"], ["bqm"]],
    "supported_problem_types__issubset": [["ising", "qubo", "bqm"]],
    "num_reads": [True],
    "anneal_schedule__available": [True, False],
    "num_reads_range__covers": [5, [1, 20000]],
    "num_qubits__within": [[100, 200]],
    "identity__version__graph_id": ["0a1"],
    "no_such_thing": [1],
}
ORDERS = ["avg_load", "-avg_load", "name", "-num_active_qubits", "properties.num_qubits", "-properties.num_qubits"]


def case(client, draw):
    filters = {key: draw.choice(FILTERS[key]) for key in draw.sample(list(FILTERS), draw.randrange(3))}
    filters["order_by"] = draw.choice(ORDERS)
    return {"filters": filters, "found": [solver.name for solver in client.get_solvers(**filters)]}


if __name__ == "__main__":
    endpoint, token, count = sys.argv[1:]
    with Client.from_config(config_file=False, client="qpu", endpoint=endpoint, token=token) as client:
        print(json.dumps([case(client, random.Random(seed)) for seed in range(int(count))]))
