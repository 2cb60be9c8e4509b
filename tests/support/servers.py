"""Servers that a test starts for itself on loopback, and may stop as it likes."""

import os
import shutil
import socket
import subprocess
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest
from live_site import eventually


def lacking(reason):
    (pytest.fail if os.environ.get("MIZAN_TEST_REQUIRE_TOOLS") else pytest.skip)(reason)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Server:
    def __init__(self, port, command, **options):
        self.port, self.command, self.options = port, [str(each) for each in command], options

    def start(self):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.process = subprocess.Popen(self.command, **quiet, **self.options)
        eventually(lambda: listens(self.port))
        return self

    def kill(self, *error):
        self.process.kill()
        self.process.wait()

    __enter__, __exit__ = start, kill


def own_redis():
    """It keeps nothing on disk, so it comes back empty."""
    if not shutil.which("redis-server"):
        lacking("redis-server is not installed")
    port = free_port()
    server = Server(port, ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""])
    server.url = f"redis://127.0.0.1:{port}/0"
    return server


@contextmanager
def own_postgresql():
    """Gives its URL, and a function that crashes it and starts it again."""
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=""
    )
    if not found:
        lacking("PostgreSQL's initdb is not installed")
    port, user = free_port(), "postgres" if os.geteuid() == 0 else None  # It refuses to be root.
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(tool, *arguments):
            command = [Path(found).with_name(tool), "-D", f"{folder}/data", *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "--auth=trust", "--username=postgres", "--encoding=UTF8", "--no-sync")
        options = ("-o", f"-h 127.0.0.1 -p {port} -k {folder} -F", "-l", f"{folder}/log")
        run("pg_ctl", *options, "start")
        try:
            yield (
                f"postgresql://postgres@127.0.0.1:{port}/postgres",
                lambda: run("pg_ctl", *options, "--mode=immediate", "restart"),
            )
        finally:
            run("pg_ctl", "--mode=immediate", "stop")


@contextmanager
def new_database():
    """On the server that the environment names."""
    if not (server := os.environ.get("MIZAN_TEST_POSTGRESQL")):
        lacking("MIZAN_TEST_POSTGRESQL names no server")
    name = f"mizan_{uuid.uuid4().hex}"
    with psycopg.connect(f"{server}/postgres", autocommit=True) as database:
        database.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{server}/{name}"
        finally:
            database.execute(f"DROP DATABASE {name} WITH (FORCE)")
