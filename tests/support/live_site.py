"""A real `mizan serve`, in a home of its own, and a client of its API."""

import json
import os
import re
import subprocess
import sys
import time
import urllib.error
import urllib.request
from contextlib import suppress
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[2]
MANAGE = (sys.executable, str(ROOT / "manage.py"))
UNDER_WAY = ("reading", "queued", "running")


def eventually(check, seconds=60, pause=0.05):
    deadline = time.monotonic() + seconds
    while not (outcome := check()):
        assert time.monotonic() < deadline, f"still false after {seconds} s"
        time.sleep(pause)
    return outcome


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class LiveSite:
    def __init__(self, home, *flags, command=MANAGE, **environment):
        self.home, self.flags, self.command = Path(home), flags, tuple(map(str, command))
        self.home.mkdir(exist_ok=True)
        ours = ("MIZAN_", "DJANGO_", "PYTHONPATH", "DATABASE_URL", "REDIS_URL", "AWS_")
        inherited = {name: each for name, each in os.environ.items() if not name.startswith(ours)}
        self.environment = inherited | {"MIZAN_HOME": str(home), **environment}
        self.log = self.home / "serve.log"
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        self.token = self.password = None
        self.headers = {}

    def __enter__(self):
        with self.log.open("w") as log:
            self.process = self.start("serve", "--port", "0", *self.flags, stdout=log, stderr=log)
        try:
            eventually(lambda: "Ctrl-C" in self.output or self.process.poll() is not None, 400)
            assert self.process.poll() is None, self.output
            self.url = re.search(r"http://[\d.:]+", self.output)[0]
            if shown := re.search(r"Password: (\S+)", self.output):
                self.password = shown[1]
            asked = self.start("token", "admin", stdout=subprocess.PIPE, text=True)
            self.token = asked.communicate()[0].strip()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        family = self.family()
        self.process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(15)
        for process in family:
            with suppress(psutil.Error):
                process.kill()
        self.process.kill()

    @property
    def output(self):
        return self.log.read_text()

    def start(self, *arguments, **options):
        command = [*self.command, *arguments]
        return subprocess.Popen(command, env=self.environment, cwd=self.home, **options)

    def run(self, *arguments):
        """A command's exit status, and all that it printed."""
        process = self.start(
            *arguments, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        printed = process.communicate(timeout=120)[0]
        return process.returncode, printed

    def family(self):
        if self.process.poll() is not None:
            return []
        return psutil.Process(self.process.pid).children(recursive=True)

    def send(self, path, body=None, content_type="application/json", method=None):
        headers = {"Authorization": f"Token {self.token}", "Content-Type": content_type}
        request = urllib.request.Request(
            f"{self.url}/api/v1/{path}", body, headers | self.headers, method=method
        )
        try:
            with self.opener.open(request, timeout=60) as response:
                return response.read()
        except urllib.error.HTTPError as error:
            raise AssertionError(f"{error.code}: {error.read().decode()}") from None

    def get(self, path):
        return json.loads(self.send(path))

    def post(self, path, **body):
        return json.loads(self.send(path, json.dumps(body).encode()))

    def wait(self, path):
        def ended():
            job = self.get(path)
            return job["state"] not in UNDER_WAY and job

        return eventually(ended, pause=0.02)

    def upload(self, kind, file):
        part = b'--cut\r\nContent-Disposition: form-data; name="%s"%s\r\n\r\n%s\r\n'
        body = part % (b"kind", b"", kind.encode())
        body += part % (b"file", f'; filename="{file.name}"'.encode(), file.read_bytes())
        created = self.send("datasets/", body + b"--cut--\r\n", "multipart/form-data; boundary=cut")
        return self.wait(f"datasets/{json.loads(created)['id']}/")

    def launch(self, analysis, inputs=None, **params):
        """The run's path in the API."""
        run = self.post("runs/", analysis=analysis, inputs=inputs or {}, params=params)
        return f"runs/{run['id']}/"


def site_with_probe(home, *flags, **environment):
    probe = {"MIZAN_EXTRA_FIELDS": "probe", "PYTHONPATH": str(Path(__file__).parent)}
    return LiveSite(home, *flags, **probe, **environment)
