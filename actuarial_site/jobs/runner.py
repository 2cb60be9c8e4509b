"""One attempt at one job, from the claim to the final write."""

import json
import logging
import os
import shutil
import socket
import threading
import time
import traceback
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

from django.conf import settings
from django.db import Error, InterfaceError, OperationalError, connection, transaction

from actuarial_site.core.messages import Message, _
from actuarial_site.engine.disk import is_disk_full
from actuarial_site.engine.orders import OUTPUT_FILE
from actuarial_site.engine.supervisor import Event, Limits, Supervisor

from . import life_cycle
from .files import JobFiles
from .models import Job, State
from .signals import moved_on

HEARTBEAT_SECONDS = 0.5
MAX_LOG_ENTRIES = 200
DISK_FULL = Message(
    "disk_full", _("The server's disk is full, so nothing was stored. Tell your administrator.")
)
OUR_FAULT = Message(
    "internal_error",
    _("Mizan met an error of its own. An administrator can read the details in the admin pages."),
)

logger, job_log = logging.getLogger(__name__), logging.getLogger("mizan.jobs")
supervisor = Supervisor()


def worker_name(pid: int) -> str:
    return f"{socket.gethostname()}:{pid}"


class Heartbeat(threading.Thread):
    """Beats from a thread, so that copying or storing a large file does not look like death."""

    def __init__(self, job: Job) -> None:
        super().__init__(daemon=True)
        self.job = job
        self.lost = threading.Event()
        self._over = threading.Event()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._over.set()
        self.join()

    def run(self) -> None:
        while not self._over.wait(HEARTBEAT_SECONDS):
            try:
                if not life_cycle.beat(self.job):
                    self.lost.set()
            except Error as error:
                logger.warning("A heartbeat was not written: %s", error)
                connection.close()
        connection.close()

    def note(self, share: float, step: str) -> None:
        job = self.job
        if step != job.step and len(job.log) < MAX_LOG_ENTRIES:
            job.log = [*job.log, life_cycle.log_entry(Message("step", "{step}", step=_step(step)))]
        job.progress, job.step = min(1, max(job.progress, share)), step[:200]


def _step(name: str) -> Message:
    return Message("", name.replace("{", "{{").replace("}", "}}"))


def execute(model: type[Job], pk: int, attempt: int) -> None:
    job = life_cycle.claim(model, pk, attempt, worker_name(os.getpid()))
    if job is None:
        return
    files, held, start = JobFiles(), False, time.monotonic()
    try:
        with Heartbeat(job) as heartbeat, TemporaryDirectory(dir=_scratch()) as folder:
            held = _attempt(job, Path(folder), files, heartbeat)
    except Exception as error:
        logger.exception("%s %s failed.", model.__name__, pk)
        if is_disk_full(error):
            life_cycle.finish(job, **life_cycle.failure(DISK_FULL))
        elif isinstance(error, OperationalError | InterfaceError):
            # The database went away. The sweep will queue the job again, unless its final write
            # did hold: nobody can tell here, so its files stay.
            connection.close()
            return
        else:
            life_cycle.finish(job, **life_cycle.failure(OUR_FAULT, traceback.format_exc()))
    _log_end(job, time.monotonic() - start)
    if not held:
        files.discard()
    moved_on.send_robust(model)


def _log_end(job: Job, seconds: float) -> None:
    if job_log.isEnabledFor(logging.INFO):
        state = job.rows().filter(pk=job.pk).values_list("state", flat=True).first()
        facts = {"job": job._meta.model_name, "id": job.pk, "attempt": job.attempt}
        facts |= {"state": state, "seconds": round(seconds, 3)}
        job_log.info("%(job)s %(id)s is %(state)s", facts, extra={"facts": facts})


def _attempt(job: Job, folder: Path, files: JobFiles, heartbeat: Heartbeat) -> bool:
    """Whether the job's output is now stored."""
    limits = Limits(settings.MIZAN_TIME_LIMIT_SECONDS, settings.MIZAN_MEMORY_LIMIT_MB)
    order = {**job.order(folder), "folder": str(folder)}
    last = supervisor.run(order, limits, heartbeat.note, heartbeat.lost.is_set)
    if last["event"] != "done":
        life_cycle.finish(job, **_setback(last, limits))
        return False
    output = json.loads((folder / OUTPUT_FILE).read_text(encoding="utf-8"))
    fields = job.outcome(output, folder, files)
    with transaction.atomic():
        if held := life_cycle.finish(job, progress=1, **fields):
            job.store_related(output, files)
    return held


def _setback(last: Event, limits: Limits) -> dict[str, Any]:
    match last["event"]:
        case "refused":
            return {"state": State.REFUSED, "problems": last["problems"]}
        case "out_of_time":
            template = _(
                "Stopped at the time limit of {seconds:,.0f} seconds. Use a smaller dataset, "
                "or ask your administrator to raise MIZAN_TIME_LIMIT_SECONDS."
            )
            return life_cycle.failure(Message("time_limit", template, seconds=limits.seconds))
        case "out_of_memory":
            template = _(
                "Stopped at the memory limit of {megabytes:,} MB. Use a smaller dataset, "
                "or ask your administrator to raise MIZAN_MEMORY_LIMIT_MB."
            )
            return life_cycle.failure(Message("memory_limit", template, megabytes=limits.megabytes))
        case "disk_full":
            return life_cycle.failure(DISK_FULL)
        case "crashed":
            logger.error("A job failed.\n%s", last["trace"])
            return life_cycle.failure(OUR_FAULT, last["trace"])
    template = _("The process that was computing stopped unexpectedly. Launch the job again.")
    return life_cycle.failure(Message("process_died", template))


def _scratch() -> Path:
    """On the data disk, as the system's own may be small or held in memory."""
    scratch: Path = settings.MIZAN_HOME / "scratch"
    scratch.mkdir(exist_ok=True)
    return scratch


def clear_scratch() -> None:
    """Remove what killed workers left. No live job is older than twice the time limit."""
    oldest = time.time() - max(2 * settings.MIZAN_TIME_LIMIT_SECONDS, 3600)
    for folder in _scratch().iterdir():
        if folder.stat().st_mtime < oldest:
            shutil.rmtree(folder, ignore_errors=True)
