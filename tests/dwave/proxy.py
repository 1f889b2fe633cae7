"""A SOCKS5 proxy that takes every connection to the stand-in, whatever host it names."""

import select
import socket
from socketserver import BaseRequestHandler, ThreadingTCPServer


class Relay(BaseRequestHandler):
    def take(self, count):
        return self.request.recv(count, socket.MSG_WAITALL)

    def handle(self):
        self.take(self.take(2)[1])
        self.request.sendall(b"\x05\x00")
        kind = self.take(4)[3]
        self.take(({1: 4, 4: 16}.get(kind) or self.take(1)[0]) + 2)
        self.request.sendall(b"\x05\x00\x00\x01" + bytes(6))
        with socket.create_connection(self.server.target) as target:
            ends = {self.request: target, target: self.request}
            while data := (ready := select.select(list(ends), [], [])[0][0]).recv(1 << 16):
                ends[ready].sendall(data)


class Proxy(ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), Relay)
        self.target = target
