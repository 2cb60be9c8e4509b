"""The services of docker-compose.yml as plain processes, each started by its own command."""

import re
import secrets
import shlex
import subprocess
import sys
from contextlib import suppress

import psutil
import yaml
from live_site import MANAGE, ROOT, LiveSite, eventually
from servers import free_port, listens

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
PROGRAMS = {
    "mizan": MANAGE,
    "python": [sys.executable],
    "gunicorn": [sys.executable, "-m", "gunicorn"],
}


class Team(LiveSite):
    """Only the addresses differ from the file's: the port, the database, the broker and /data."""

    def __init__(self, home, database, broker, apart=False, **more):
        dot_env = {
            "MIZAN_SECRET_KEY": secrets.token_urlsafe(50),
            "MIZAN_ALLOWED_HOSTS": "127.0.0.1",
        }
        environment = {
            name: re.sub(r"\$\{(\w+):[?-](.*?)\}", lambda m: dot_env.get(m[1], m[2]), value)
            for name, value in COMPOSE["services"]["web"]["environment"].items()
        }
        environment |= {
            "DATABASE_URL": database,
            "REDIS_URL": broker,
            "MIZAN_EXTRA_FIELDS": "probe",
        }
        environment["PYTHONPATH"] = f"{ROOT}:{ROOT / 'tests/support'}"
        super().__init__(home, **environment | more)
        self.port, self.apart, self.started = free_port(), apart, []
        self.url, self.headers = f"http://127.0.0.1:{self.port}", {"X-Forwarded-Proto": "https"}

    def __enter__(self):
        try:
            assert self.up("migrate").wait() == 0, self.output
            self.run("createsuperuser", "--no-input", "--username=admin", "--email=a@example.com")
            self.workers = [
                self.up("worker")
                for _ in range(COMPOSE["services"]["worker"]["deploy"]["replicas"])
            ]
            self.sweep, self.web = self.up("sweep"), self.up("web")
            self.token = self.run("token", "admin")[1].strip()
            eventually(lambda: listens(self.port))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error):
        for process in self.started:
            with suppress(psutil.Error):
                for each in [
                    psutil.Process(process.pid),
                    *psutil.Process(process.pid).children(True),
                ]:
                    each.kill()
            process.wait()

    def _local(self, words):
        words = [re.sub(r"[\d.]+:8000", f"127.0.0.1:{self.port}", each) for each in words]
        return [*PROGRAMS[words[0]], *words[1:]]

    def up(self, service):
        own = self.home / f"{service}-{len(self.started)}"
        environment = self.environment | {"MIZAN_ALIVE_FILE": f"{own}.alive"}
        environment |= {"MIZAN_HOME": str(own)} if self.apart else {}
        command = self._local(shlex.split(COMPOSE["services"][service]["command"]))
        with self.log.open("a") as log:
            process = subprocess.Popen(
                command, env=environment, cwd=self.home, stdout=log, stderr=log
            )
        process.service, process.environment = service, environment
        self.started.append(process)
        return process

    def is_healthy(self, process):
        how, *words = COMPOSE["services"][process.service]["healthcheck"]["test"]
        command = self._local(words) if how == "CMD" else ["sh", "-c", words[0].replace("$$", "$")]
        environment = process.environment | {"no_proxy": "127.0.0.1"}
        return subprocess.run(command, env=environment, capture_output=True).returncode == 0
