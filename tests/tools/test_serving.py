"""What a host lets in, and how both sides take a link or a peer that misbehaves."""

import contextlib
import hashlib
import random
import socket
import struct
import subprocess
import threading

import pytest
from hosts import CAN_ISOLATE, Processes, until

TOKEN = "a-token-of-some-length"
GREETING = b"varve://" + struct.pack("<HBB", 1, 0, 0)


@pytest.fixture
def processes(varve):
    varve("generate", "kronecker", "--scale", 8, "--versions", 3)
    varve.write("token", TOKEN + "\n")
    with Processes(varve) as started:
        yield started


def certify(varve, name):
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    files = f"-addext subjectAltName=DNS:replica.test -keyout {name}.key -out {name}.pem"
    subprocess.run(f"{command} {files}".split(), cwd=varve.folder, check=True, capture_output=True)
    return ["--tls-cert", f"{name}.pem", "--tls-key", f"{name}.key"]


def connect(processes, server, first=b""):
    end = processes.enter_context(socket.create_connection(("127.0.0.1", server.port), 60))
    end.sendall(first)
    return end


def all_until_closed(end):
    seen = b""
    with contextlib.suppress(ConnectionResetError):
        while data := end.recv(1 << 16):
            seen += data
    return seen


def test_it_is_read_only_and_on_loopback_unless_told(varve, processes):
    varve("clone", processes.serve(".varve").url, "copy")
    varve("--db", "copy", "branch", "new")
    assert "--allow-push" in varve.error("--db", "copy", "push", "origin", "new")
    varve("--db", "copy", "query", "CREATE ()")
    assert "--allow-push" in varve.error("--db", "copy", "push")
    assert varve.json("status")[0]["versions"] == 3
    varve.write("short", "abc")
    assert "16 bytes" in varve.error("serve", "--token-file", "short", status=2)


def test_beyond_loopback_both_sides_insist_on_tls(varve, processes):
    if not CAN_ISOLATE:
        pytest.skip("optional: this machine allows no network namespace")
    tls = " ".join(certify(varve, "host"))
    script = f"""
        set -e; PATH=$PATH:/usr/sbin; v=$0
        ip link set lo up; ip address add 192.0.2.1/32 dev lo
        for flags in "" "--token-file token" "{tls}"; do
          timeout 60 $v serve --listen 192.0.2.1:7000 $flags 2>&1 | grep -c 'a token and TLS'
        done
        $v serve --listen 192.0.2.1:7000 --insecure 2>plain & plain=$!
        $v serve --listen 192.0.2.1:7001 --token-file token {tls} 2>safe & safe=$!
        trap "kill $plain $safe" EXIT
        until [ -s plain ] && [ -s safe ]; do sleep 0.05; done
        $v clone varve://192.0.2.1:7000 a 2>&1 | grep -c 'does not use TLS'
        $v clone varve://192.0.2.1:7000 a --insecure
        $v clone varve://192.0.2.1:7001 b --token-file token --tls-ca host.pem \
          --tls-name replica.test
    """
    done = subprocess.run(
        ["unshare", "-rn", "sh", "-c", script, varve.program],
        cwd=varve.folder,
        env=varve.environment,
        capture_output=True,
        text=True,
        timeout=200,
        check=False,
    )
    assert (done.returncode, done.stdout) == (0, "1\n" * 4), done.stderr


def test_nothing_is_served_without_the_token(varve, processes):
    server = processes.serve(".varve", "--token-file", "token")
    assert "needs a token" in varve.error("clone", server.url, "copy")
    varve.environment["VARVE_TOKEN"] = TOKEN + "x"
    refusal = varve.error("clone", server.url, "copy")
    assert "refused the token" in refusal
    assert not (varve.folder / "copy").exists()
    stranger = connect(processes, server, GREETING + bytes(32))
    assert all_until_closed(stranger) == GREETING + b"\0"
    varve("clone", server.url, "copy", "--token-file", "token")
    assert TOKEN not in server.log() + refusal


def test_tls_is_verified_and_hides_the_graph(varve, processes):
    server = processes.serve(".varve", "--token-file", "token", *certify(varve, "host"))
    certify(varve, "other")
    relay = processes.relay(server.port)
    clone = ["clone", relay.url, "copy", "--token-file", "token"]
    name = ["--tls-name", "replica.test"]
    for flags in (name, [*name, "--tls-ca", "other.pem"], ["--tls-ca", "host.pem"], ["--insecure"]):
        assert "not trusted" in varve.error(*clone, *flags)
    varve(*clone, *name, "--tls-ca", "host.pem")
    varve("--db", "copy", "verify")
    assert len(relay.passed) > 10_000
    assert b"main" not in relay.passed
    assert hashlib.sha256(TOKEN.encode()).digest() not in relay.passed
    plain = processes.serve(".varve").url
    assert "does not use TLS" in varve.error("clone", plain, "c", "--tls-ca", "host.pem")
    assert "the key of" in varve.error("serve", "--tls-cert", "host.pem", "--tls-key", "other.key")


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (b"varve://\x02\0\0\0", "protocol 2"),
        (b"HTTP/1.1 400 Bad", "does not speak"),
        (b"", "does not answer"),
    ],
)
def test_a_host_that_is_something_else(varve, answer, words):
    with socket.create_server(("127.0.0.1", 0)) as listener:

        def greet():
            with listener.accept()[0] as client:
                client.sendall(answer)
                all_until_closed(client)

        threading.Thread(target=greet, daemon=True).start()
        url = f"varve://127.0.0.1:{listener.getsockname()[1]}"
        assert words in varve.error("clone", url, "copy", "--timeout", "10s" if answer else "200ms")


@pytest.mark.parametrize("fault", ["flip", "cut"])
@pytest.mark.parametrize("pushes", [False, True])
def test_damage_on_the_way_never_reaches_a_ref(varve, processes, fault, pushes):
    wanted = varve.json("status")[0]["version"]
    varve("--db", "copy", "init")
    server = processes.serve("copy" if pushes else ".varve", "--allow-push")
    failures = 0
    for at in [3, 9, 13, 17, 50, 60, *range(100, 1500, 170), 5000, 20000]:
        relay = processes.relay(server.port, fault=fault, at=at, upward=pushes)
        command = ["push", relay.url] if pushes else ["--db", "copy", "pull", relay.url]
        status = processes.start(*command, "--timeout", "1s").wait()
        assert status in (0, 1)
        failures += status
        assert varve.json("--db", "copy", "status")[0]["version"] in (None, wanted)
    assert failures >= 3
    varve(*(["push", server.url] if pushes else ["--db", "copy", "pull", server.url]))
    assert varve.json("--db", "copy", "status")[0]["version"] == wanted
    varve("--db", "copy", "verify")
    varve("verify")


def test_garbage_and_silence_cost_others_nothing(varve, processes):
    server = processes.serve(".varve", "--max-connections", 4)
    noise = random.Random(1)
    too_large = struct.pack("<II", 0, 1 << 28)
    for junk in [
        too_large,
        b"\xff" * 64,
        *(bytes(4) + b"\x08\0\0\0" + noise.randbytes(64) for _ in range(40)),
    ]:
        end = connect(processes, server, GREETING + bytes(32) + junk)
        if len(junk) > 64:
            end.shutdown(socket.SHUT_WR)
        all_until_closed(end)
    for _ in range(12):
        connect(processes, server, GREETING[:5])
    varve("clone", server.url, "copy")
    server.terminate()
    assert server.wait() == 0


def test_limits_on_clients_and_idle_time(varve, processes):
    server = processes.serve(".varve", "--max-connections", 1)
    first = connect(processes, server, GREETING + bytes(32))
    assert first.makefile("rb").read(13) == GREETING + b"\1"
    assert "as many clients" in varve.error("clone", server.url, "copy")
    server = processes.serve(".varve", "--idle-timeout", "300ms")
    all_until_closed(connect(processes, server, GREETING + bytes(32)))
    until(lambda: "idle" in server.log())
