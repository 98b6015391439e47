"""Answers reach a raw socket whole and in order, though their heads are held back."""

import socket
from contextlib import contextmanager

from tests.support.api import Api


@contextmanager
def line(server):
    with socket.create_connection(("127.0.0.1", server.port), timeout=20) as found:
        yield found


def request(method, path, *headers):
    return "\r\n".join([f"{method} {path} HTTP/1.1", "Host: localhost", *headers, "", ""]).encode()


def test_head_and_body_come_together(sqlite_server):
    api = Api.create(sqlite_server)
    with line(sqlite_server) as wire:
        for _ in range(20):
            wire.sendall(request("POST", f"{api.path}/leases", "Content-Length: 0"))
            packet = wire.recv(65536)
            assert packet.startswith(b"HTTP/1.1 200") and packet.endswith(b"}]}")


def test_a_head_with_no_body_is_not_left_waiting(sqlite_server):
    api = Api.create(sqlite_server)
    with line(sqlite_server) as wire:
        wire.sendall(request("HEAD", api.path))
        assert wire.recv(65536).endswith(b"\r\n\r\n")
        wire.sendall(
            request("POST", f"{api.path}/leases", "Content-Length: 2", "Expect: 100-continue")
        )
        assert wire.recv(65536) == b"HTTP/1.1 100 Continue\r\n\r\n"
        wire.sendall(b"{}")
        assert b'"replication":1' in wire.recv(65536)


def test_nothing_is_lost_when_the_connection_then_closes(sqlite_server):
    api = Api.create(sqlite_server)
    with line(sqlite_server) as wire:
        wire.sendall(
            request("HEAD", api.path) + request("HEAD", api.path + "x", "Connection: close")
        )
        first, second, rest = wire.makefile("rb").read().split(b"\r\n\r\n")
    assert (first[:12], second[:12], rest) == (b"HTTP/1.1 200", b"HTTP/1.1 404", b"")
