"""Solves a random problem on the stand-in with D-Wave's own client: ocean.py ENDPOINT TOKEN.

Prints the problem, the client's encoding of it, the raw answer, and the client's reading of that.
"""

import json
import random
import sys

import requests
from dwave.cloud import Client
from dwave.cloud.coders import encode_problem_as_qp

endpoint, token = sys.argv[1:]
with Client(endpoint=endpoint, token=token) as client:
    solver = client.get_solver(name="Stand_in")
    qubits, couplers = solver.properties["qubits"], solver.properties["couplers"]
    random.seed(1)
    biases = {qubit: random.choice([0.0, random.uniform(-2, 2)]) for qubit in random.sample(qubits, 301)}
    usable = [(a, b) for a, b in couplers if a in biases and b in biases]
    couplings = {pair: random.uniform(-1, 1) for pair in random.sample(usable, len(usable) // 2)}
    future = solver.sample_ising(biases, couplings, num_reads=30)
    samples = [[int(row[qubit]) for qubit in sorted(biases)] for row in future.samples]
    headers = {"X-Auth-Token": token, "Accept": "application/vnd.dwave.sapi.problem+json; version=3"}
    report = {
        "qubits": qubits,
        "couplers": couplers,
        "biases": list(biases.items()),
        "couplings": list(couplings.items()),
        "data": encode_problem_as_qp(solver, biases, couplings),
        "answer": requests.get(f"{endpoint}/problems/{future.id}/", headers=headers, timeout=10).json()["answer"],
        "samples": samples,
        "energies": [float(energy) for energy in future.energies],
    }
print(json.dumps(report))
