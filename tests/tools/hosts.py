"""Real servers on loopback, and a link between two processes that a test can break."""

import contextlib
import copy
import socket
import subprocess
import threading
import time
from pathlib import Path

import pytest

# Open MPI listens on every interface, so it runs where loopback is the only one.
ISOLATE = ("unshare", "-rn", "sh", "-c", '/usr/sbin/ip link set lo up && exec "$@"', "-")
CAN_ISOLATE = subprocess.run([*ISOLATE, "true"], check=False).returncode == 0
needs_isolation = pytest.mark.skipif(
    not CAN_ISOLATE, reason="optional: this machine allows no network namespace"
)


def descendants(pid):
    found = []
    with contextlib.suppress(OSError):
        for task in Path(f"/proc/{pid}/task").iterdir():
            for child in map(int, (task / "children").read_text().split()):
                found += [child, *descendants(child)]
    return found


def workers_of(pid):
    """Waits until there is one."""
    found = []

    def look():
        with contextlib.suppress(OSError):
            found[:] = [
                p
                for p in descendants(pid)
                if Path(f"/proc/{p}/comm").read_text() == "varve-worker\n"
            ]
        return found

    until(look)
    return found


def isolated(varve):
    alone = copy.copy(varve)
    alone.prefix = ISOLATE
    return alone


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Processes(contextlib.ExitStack):
    """Starts commands in the background, and ends them."""

    def __init__(self, varve):
        super().__init__()
        self.varve = varve
        self.count = 0

    def start(self, *arguments):
        self.count += 1
        log = self.varve.folder / f"log-{self.count}"
        with log.open("w") as output:
            process = subprocess.Popen(
                [*self.varve.prefix, self.varve.program, *map(str, arguments)],
                cwd=self.varve.folder,
                env=self.varve.environment,
                stdout=output,
                stderr=output,
            )
        process.log = log.read_text
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def serve(self, database, *flags, port=0):
        server = self.start("--db", database, "serve", "--listen", f"127.0.0.1:{port}", *flags)
        until(lambda: "\n" in server.log())
        assert server.log().startswith("listening on varve://127.0.0.1:"), server.log()
        server.url = server.log().split()[2]
        server.port = int(server.url.rsplit(":", 1)[1])
        return server

    def relay(self, port, **faults):
        return self.enter_context(contextlib.closing(Relay(port, **faults)))


class Relay:
    """Passes bytes to a port. In one direction, `at` bytes in, it stalls, cuts or flips a bit."""

    def __init__(self, port, fault=None, at=0, upward=False):
        self.port, self.fault, self.at, self.upward = port, fault, at, upward
        self.reached = threading.Event()
        self.passed = bytearray()
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.sockets = [self.listener]
        self.url = f"varve://127.0.0.1:{self.listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                client, _ = self.listener.accept()
                self.sockets.append(client)
                host = socket.create_connection(("127.0.0.1", self.port))
                self.sockets.append(host)
                for ends in [(client, host, self.upward), (host, client, not self.upward)]:
                    threading.Thread(target=self._pump, args=ends, daemon=True).start()

    def _pump(self, source, sink, is_faulty):
        done = 0
        with contextlib.suppress(OSError):
            while data := bytearray(source.recv(1 << 20)):
                place = self.at - done
                done += len(data)
                if self.fault is None:
                    self.passed += data
                elif is_faulty and 0 <= place < len(data):
                    data[place] ^= 4
                    if self.fault != "flip":
                        sink.sendall(data[:place])
                        self.reached.set()
                        if self.fault == "stall":
                            return
                        break
                sink.sendall(data)
        self._shut(source, sink)

    @staticmethod
    def _shut(*sockets):
        for end in sockets:
            with contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def close(self):
        self._shut(*self.sockets)
        for end in self.sockets:
            end.close()
