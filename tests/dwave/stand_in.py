"""A stand-in for D-Wave's Solver API, on loopback. Prints its address, and exits when its input closes.

It shares no code with Boolweave's client. POST /control sets its behaviour, and GET /control
returns what it was asked to do:

    {"faults": [{"step": "submit", "action": "drop-after", "skip": 2, "times": 1}], "delay": 0.1}

A step is solvers, submit, find, poll, answer or cancel. An action is an HTTP status, "drop",
"drop-after" or "500-after" (the request is carried out first), or one of the submit-only quota,
offline, too-long, recalibrate and echo (a refusal that quotes the token).
"""

import base64
import hashlib
import json
import sys
import threading
import time
import uuid
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlparse

import numpy as np

TOKENS = ("server-token-5d1c9e", "visitor-token-a41f07", "other-token-77be02")
SIZE = 7
DEAD = {0, 77, 130}
STAMP = "2026-01-01T00:00:00.000000Z"


def chimera():
    def index(row, column, side, k):
        return ((row * SIZE + column) * 2 + side) * 4 + k

    couplers = []
    for row in range(SIZE):
        for column in range(SIZE):
            for k in range(4):
                couplers += [[index(row, column, 0, k), index(row, column, 1, other)] for other in range(4)]
                if row + 1 < SIZE:
                    couplers.append([index(row, column, 0, k), index(row + 1, column, 0, k)])
                if column + 1 < SIZE:
                    couplers.append([index(row, column, 1, k), index(row, column + 1, 1, k)])
    couplers = [pair for pair in couplers if not DEAD & set(pair)]
    # The real service does not sort them either.
    np.random.default_rng(0).shuffle(couplers)
    return [qubit for qubit in range(8 * SIZE * SIZE) if qubit not in DEAD], couplers


QUBITS, COUPLERS = chimera()


class State:
    lock = threading.Lock()
    faults, delay, graph, status = [], 0.0, "0a1", "ONLINE"
    problems, ledger = {}, []


def identity():
    return {"name": "Stand_in", "version": {"graph_id": State.graph}}


def solvers():
    timing = {
        "version": "1.0.0",
        "typical_programming_time": 9000.0,
        "default_programming_thermalization": 1000.0,
        "default_readout_thermalization": 0.0,
        "qpu_delay_time_per_sample": 20.0,
        "readout_time_model": "pwl_linear",
        "readout_time_model_parameters": [0, 400, 100.0, 100.0],
    }
    properties = {
        "category": "qpu",
        "supported_problem_types": ["ising", "qubo"],
        "topology": {"type": "chimera", "shape": [SIZE, SIZE, 4]},
        "num_qubits": 8 * SIZE * SIZE,
        "qubits": QUBITS,
        "couplers": COUPLERS,
        "h_range": [-2, 2],
        "j_range": [-1.0, 1.0],
        "problem_run_duration_range": [0, 1000000],
        "problem_timing_data": timing,
        "parameters": {"num_reads": "", "annealing_time": "", "answer_mode": ""},
    }
    hybrid = {"category": "hybrid", "supported_problem_types": ["bqm"], "parameters": {}}
    return [
        {"identity": {"name": "hybrid"}, "description": "", "status": "ONLINE", "avg_load": 0, "properties": hybrid},
        {"identity": identity(), "description": "", "status": State.status, "avg_load": 0.1, "properties": properties},
    ]


def anneal(job):
    """Raises ValueError on a badly encoded problem. The same problem always gets the same answer."""
    linear, quadratic = (np.frombuffer(base64.b64decode(job["data"][part]), "<f8") for part in ("lin", "quad"))
    biases = {qubit: bias for qubit, bias in zip(QUBITS, linear, strict=True) if not np.isnan(bias)}
    position = {qubit: at for at, qubit in enumerate(biases)}
    h, j = np.array(list(biases.values())), np.zeros((len(biases), len(biases)))
    for (a, b), value in zip([pair for pair in COUPLERS if set(pair) <= biases.keys()], quadratic, strict=True):
        j[position[a], position[b]] = j[position[b], position[a]] = value
    if np.abs(h).max() > 2 or np.abs(j).max() > 1 or np.isnan(j).any():
        raise ValueError("a value is out of range")
    reads = job["params"].get("num_reads", 1)
    random = np.random.default_rng(zlib.crc32(json.dumps(job["data"], sort_keys=True).encode()))
    spins = random.choice([-1.0, 1.0], (reads, len(h)))
    # Chimera is bipartite, so each half can be updated at once.
    colour = np.array([(qubit // 8 // SIZE + qubit // 8 % SIZE + qubit // 4) % 2 for qubit in biases])
    for temperature in np.geomspace(2, 0.1, 6):
        for half in (colour == 0, colour == 1):
            field = h[half] + spins @ j[:, half]
            spins[:, half] = np.where(2 * field < temperature * random.logistic(size=field.shape), 1, -1)
    rows, counts = np.unique(spins, axis=0, return_counts=True)
    energies = rows @ h + ((rows @ j) * rows).sum(axis=1) / 2
    order = np.argsort(energies, kind="stable")
    arrays = {
        "active_variables": np.array(list(biases), "<i4"),
        "solutions": np.packbits(rows[order] > 0, axis=1),
        "energies": energies[order].astype("<f8"),
        "num_occurrences": counts[order].astype("<i4"),
    }
    answer = {name: base64.b64encode(array.tobytes()).decode() for name, array in arrays.items()}
    access = 10_020 + reads * (job["params"].get("annealing_time", 20) + 120)
    return answer | {"format": "qp", "num_variables": 8 * SIZE * SIZE, "timing": {"qpu_access_time": access}}


def submit(job, action, token):
    refusals = {
        "quota": "Problem not accepted because user has insufficient remaining solver access time in project X",
        "echo": f"Solver is not available to {token}",
        "too-long": "Upper limit on user-specified timing related parameters exceeded: 1200000 > 1000000",
    }
    if action == "recalibrate":
        State.graph += "f"
    if action in refusals or job["solver"] != identity():
        return {"error_code": 400, "error_msg": refusals.get(action, "Solver does not exist")}
    try:
        answer = anneal(job)
    except ValueError as error:
        return {"error_code": 400, "error_msg": str(error)}
    key = str(uuid.uuid4())
    head = {"id": key, "solver": identity(), "type": job["type"], "label": job.get("label"), "submitted_on": STAMP}
    end = {"status": "FAILED", "error_message": "Solver is offline"} if action == "offline" else {"status": "COMPLETED"}
    State.problems[key] = {"head": head, "end": end, "answer": answer, "ready": time.time() + State.delay}
    digest = hashlib.sha256(json.dumps(job["data"], sort_keys=True).encode()).hexdigest()
    seconds = answer["timing"]["qpu_access_time"] / 1e6
    State.ledger.append({"id": key, "label": head["label"], "digest": digest, "seconds": seconds, "token": token})
    return head | {"status": "PENDING"}


def status(key):
    problem = State.problems[key]
    done = time.time() >= problem["ready"]
    return problem["head"] | (problem["end"] | {"solved_on": STAMP} if done else {"status": "IN_PROGRESS"})


def next_action(step):
    for fault in State.faults:
        if fault["step"] == step and fault.get("times", 1) > 0:
            fault["skip"] = fault.get("skip", 0) - 1
            if fault["skip"] < 0:
                fault["times"] = fault.get("times", 1) - 1
                return str(fault["action"])
    return ""


class Handler(BaseHTTPRequestHandler):
    def handle_any(self):
        url = urlparse(self.path)
        query = {name: values[0] for name, values in parse_qs(url.query).items()}
        parts = url.path.strip("/").split("/")
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        body = json.loads((zlib.decompress(body) if self.headers.get("Content-Encoding") else body) or "null")
        if parts == ["control"]:
            for name, value in (body or {}).items():
                setattr(State, name, value)
            cancelled = [key for key, problem in State.problems.items() if problem["end"]["status"] == "CANCELLED"]
            return self.reply(200, {"ledger": State.ledger, "cancelled": cancelled, "faults": State.faults})
        token = self.headers.get("X-Auth-Token")
        if token not in TOKENS:
            return self.reply(401, "Unauthorized")
        if "version=3" not in self.headers.get("Accept", ""):
            return self.reply(415, "Unsupported media type")
        reading = "answer" if len(parts) > 1 else "poll" if "id" in query else "find"
        step = "solvers" if parts[0] == "solvers" else {"POST": "submit", "DELETE": "cancel"}.get(self.command, reading)
        with State.lock:
            action = next_action(step)
        if action.isdigit():
            return self.reply(int(action), "Try again", {"Retry-After": "0"} if action == "429" else {})
        if action != "drop":
            result = self.carry_out(step, action, parts[-1], query, body, token)
            if action != "drop-after":
                self.reply(500 if action == "500-after" else 200, result)

    def carry_out(self, step, action, last, query, body, token):
        if step == "poll":
            keys = query["id"].split(",")
            if any(entry["token"] != token for entry in State.ledger if entry["id"] in keys):
                return [{"error_code": 404, "error_msg": "Problem does not exist or apitoken does not have access"}]
            wait = min(State.problems[key]["ready"] for key in keys) - time.time()
            time.sleep(max(0, min(wait, float(query.get("timeout", 1)))))
            return [status(key) for key in keys]
        with State.lock:
            if step == "solvers":
                return solvers() if last == "remote" else next(s for s in solvers() if s["identity"]["name"] == last)
            if step == "submit":
                return [submit(job, action, token) for job in body]
            if step == "find":
                return [status(entry["id"]) for entry in State.ledger if query["label"] in (entry["label"] or "")]
            if step == "cancel":
                State.problems[last] |= {"end": {"status": "CANCELLED"}, "ready": 0}
                return status(last)
            return status(last) | {"answer": State.problems[last]["answer"]}

    def reply(self, code, value, headers=None):
        body = (value if isinstance(value, str) else json.dumps(value)).encode()
        kind = self.headers.get("Accept", "").split(";")[0] + "; version=3.0.0"
        self.send_response(code)
        for name, text in ({"Content-Type": kind, "Content-Length": str(len(body))} | (headers or {})).items():
            self.send_header(name, text)
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_POST = do_DELETE = handle_any

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    def handle_error(self, request, client_address):
        # Clients are killed on purpose, in the middle of their requests.
        if not isinstance(sys.exc_info()[1], (ConnectionError, json.JSONDecodeError)):
            super().handle_error(request, client_address)


if __name__ == "__main__":
    server = Server(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    print(f"http://127.0.0.1:{server.server_port}", flush=True)
    sys.stdin.read()
