"""A stand-in for D-Wave's Solver API, on loopback. Prints its address, and exits when its input closes.

It shares no code with Boolweave's client. POST /control sets its behaviour, and GET /control
returns what it was asked to do:

    {"faults": [{"step": "submit", "action": "drop-after", "skip": 2, "times": 1}], "delay": 0.1}

A step is solvers, submit, find, poll, answer or cancel. An action is an HTTP status, "forbidden"
(a 403 with a reason), "drop", "drop-after" or "500-after" (the request is carried out first), or one
of the submit-only quota, offline, too-long, recalibrate and echo (a refusal that quotes the token).
With "seconds", a fault goes on for so long. "others" lists more QPUs, each as a name, a size and a
load. "deprecation" is sent as X-Deprecation with every reply.

With the files of a certificate and its key as arguments, it also listens for TLS. GET /control gives
that port, and the port of a SOCKS proxy.
"""

import contextlib
import hashlib
import json
import re
import ssl
import sys
import threading
import time
import uuid
import zlib
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlparse

import chip
from proxy import Proxy

TOKENS = ("server-token-5d1c9e", "visitor-token-a41f07", "other-token-77be02")
# As D-Wave's guide has them, to the last slash.
ROUTES = re.compile(r"GET /solvers/remote/[^/]*|(GET|POST) /problems/|GET /problems/[^/]+/|DELETE /problems/[^/]+")
STAMP = "2026-01-01T00:00:00.000000Z"


class State:
    lock = threading.Lock()
    faults, delay, graph, status = [], 0.0, "0a1", "ONLINE"
    problems, ledger, others, thermalization = {}, [], [], 1000
    ports, handshakes, deprecation = {}, 0, None


def qpus():
    return [["Stand_in", 7, 0.1], *State.others]


def identity(name):
    return {"name": name, "version": {"graph_id": State.graph}}


def solvers():
    hybrid = {"category": "hybrid", "supported_problem_types": ["bqm"], "parameters": {}}
    return [
        {"identity": {"name": "hybrid"}, "description": "", "status": "ONLINE", "avg_load": 0, "properties": hybrid},
        *(
            {"identity": identity(name), "description": "", "status": State.status, "avg_load": load}
            | {"properties": chip.properties(size, State.thermalization)}
            for name, size, load in qpus()
        ),
    ]


def submit(job, action, token):
    refusals = {
        "quota": "Problem not accepted because user has insufficient remaining solver access time in project X",
        "echo": f"Solver is not available to {token}",
        "too-long": "Upper limit on user-specified timing related parameters exceeded: 1200000 > 1000000",
    }
    if action == "recalibrate":
        State.graph += "f"
    size = next((size for name, size, _ in qpus() if job["solver"] == identity(name)), None)
    if action in refusals or not size:
        return {"error_code": 400, "error_msg": refusals.get(action, "Solver does not exist")}
    try:
        answer, range_used = chip.anneal(job, size, State.thermalization)
    except ValueError as error:
        return {"error_code": 400, "error_msg": str(error)}
    key = str(uuid.uuid4())
    head = {"id": key, "solver": job["solver"], "type": job["type"], "label": job.get("label"), "submitted_on": STAMP}
    end = {"status": "FAILED", "error_message": "Solver is offline"} if action == "offline" else {"status": "COMPLETED"}
    State.problems[key] = {"head": head, "end": end, "answer": answer, "ready": time.time() + State.delay}
    digest = hashlib.sha256(json.dumps(job["data"], sort_keys=True).encode()).hexdigest()
    seconds = answer["timing"]["qpu_access_time"] / 1e6
    entry = {"id": key, "label": head["label"], "digest": digest, "seconds": seconds, "token": token}
    State.ledger.append(entry | {"solver": job["solver"]["name"], "reads": job["params"].get("num_reads"), "range": range_used})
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
                is_over = fault.setdefault("until", time.time() + fault.get("seconds", 0)) <= time.time()
                fault["times"] = fault.get("times", 1) - is_over
                return str(fault["action"])
    return ""


class Handler(BaseHTTPRequestHandler):
    def handle_any(self):
        url = urlparse(self.path)
        query = {name: values[0] for name, values in parse_qs(url.query).items()}
        parts = url.path.removeprefix("/sapi").strip("/").split("/")
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        body = json.loads((zlib.decompress(body) if self.headers.get("Content-Encoding") else body) or "null")
        if parts == ["control"]:
            for name, value in (body or {}).items():
                setattr(State, name, value)
            cancelled = [key for key, problem in State.problems.items() if problem["end"]["status"] == "CANCELLED"]
            shown = {name: getattr(State, name) for name in ("ledger", "faults", "ports", "handshakes")}
            return self.reply(200, shown | {"cancelled": cancelled})
        token = self.headers.get("X-Auth-Token")
        if token not in TOKENS:
            return self.reply(401, "Unauthorized")
        if "version=3" not in self.headers.get("Accept", ""):
            return self.reply(415, "Unsupported media type")
        if not ROUTES.fullmatch(f"{self.command} {url.path.removeprefix('/sapi')}"):
            return self.reply(404, "Not found")
        reading = "answer" if len(parts) > 1 else "poll" if "id" in query else "find"
        step = "solvers" if parts[0] == "solvers" else {"POST": "submit", "DELETE": "cancel"}.get(self.command, reading)
        with State.lock:
            action = next_action(step)
        if action.isdigit():
            return self.reply(int(action), "Try again", {"Retry-After": "0"} if action == "429" else {})
        if action == "forbidden":
            return self.reply(403, {"error_code": 403, "error_msg": "Parameter not allowed for this solver"})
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
                if status(last)["status"] != "IN_PROGRESS":
                    return {"error_code": 409, "error_msg": "Problem has been finished"}
                State.problems[last] |= {"end": {"status": "CANCELLED"}, "ready": 0}
                return status(last)
            return status(last) | {"answer": State.problems[last]["answer"]}

    def reply(self, code, value, headers=None):
        body = (value if isinstance(value, str) else json.dumps(value)).encode()
        kind = self.headers.get("Accept", "").split(";")[0] + "; version=3.0.0"
        self.send_response(code)
        for name, text in ({"Content-Type": kind, "Content-Length": str(len(body))} | (headers or {})).items():
            self.send_header(name, text)
        if State.deprecation:
            self.send_header("X-Deprecation", State.deprecation)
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


class SecureServer(Server):
    def finish_request(self, request, client_address):
        State.handshakes += 1
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(*sys.argv[1:3])
        # A third file is the authority of the clients' own certificates.
        for authority in sys.argv[3:]:
            context.verify_mode = ssl.CERT_REQUIRED
            context.load_verify_locations(authority)
        with contextlib.suppress(ssl.SSLError), context.wrap_socket(request, server_side=True) as secured:
            super().finish_request(secured, client_address)


if __name__ == "__main__":
    plain = Server(("127.0.0.1", 0), Handler)
    servers = {"plain": plain, "socks": Proxy(plain.server_address)}
    if sys.argv[1:]:
        servers["tls"] = SecureServer(("127.0.0.1", 0), Handler)
    for name, server in servers.items():
        State.ports[name] = server.server_address[1]
        threading.Thread(target=server.serve_forever, daemon=True).start()
    print(f"http://127.0.0.1:{plain.server_port}", flush=True)
    sys.stdin.read()
