"""Every change of a job's state, each as one conditional UPDATE.

The condition holds the state and the attempt, so a worker that wakes up late, a message
delivered twice and two sweeps at once all change nothing.
"""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from actuarial_site.core.errors import Problem
from actuarial_site.core.messages import Message, _, dump_text

from . import broker
from .models import ACTIVE, Job, State
from .signals import moved_on

MAX_RECOVERIES = 2
PATIENCE_IN_A_QUEUE = 30


def log_entry(message: Message) -> dict[str, Any]:
    return {"at": timezone.now().isoformat(), "message": dump_text(message)}


def enqueue(job: Job) -> None:
    transaction.on_commit(lambda: broker.ring(job))


def _unchanged(job: Job, states: Sequence[str]) -> QuerySet[Job]:
    return job.rows().filter(pk=job.pk, attempt=job.attempt, state__in=states)


def claim(model: type[Job], pk: int, attempt: int, worker: str) -> Job | None:
    waiting = model.rows().filter(pk=pk, attempt=attempt, state=State.QUEUED)
    if waiting.update(state=State.RUNNING, worker=worker, started_at=Now(), signalled_at=Now()):
        return model.rows().filter(pk=pk, attempt=attempt).first()
    return None


def beat(job: Job) -> bool:
    """False once the job is no longer this attempt's: cancelled, or given to another worker."""
    running = _unchanged(job, [State.RUNNING])
    return bool(
        running.update(signalled_at=Now(), progress=job.progress, step=job.step, log=job.log)
    )


def finish(job: Job, **fields: Any) -> bool:
    running = _unchanged(job, [State.RUNNING])
    return bool(running.update(finished_at=Now(), step="", log=job.log, **fields))


def failure(message: Message, trace: str = "") -> dict[str, Any]:
    return {"state": State.FAILED, "problems": [Problem(message).dump()], "trace": trace}


def cancel(job: Job, by: str) -> bool:
    """The worker sees it at its next heartbeat, and kills the child."""
    entry = log_entry(Message("cancelled", _("Cancelled by {user}."), user=by))
    active = job.rows().filter(pk=job.pk, state__in=ACTIVE)
    return bool(
        active.update(state=State.CANCELLED, finished_at=Now(), step="", log=[*job.log, entry])
    )


def requeue(job: Job, rows: QuerySet[Job], reason: Message, **fields: Any) -> bool:
    """Start a new attempt, if the job is still among `rows`."""
    changed = rows.filter(pk=job.pk, attempt=job.attempt).update(
        state=State.QUEUED,
        attempt=job.attempt + 1,
        progress=0,
        step="",
        worker="",
        problems=[],
        log=[*job.log, log_entry(reason)],
        started_at=None,
        finished_at=None,
        signalled_at=Now(),
        **fields,
    )
    if changed:
        job.attempt += 1
        enqueue(job)
    return bool(changed)


def _jobs(**conditions: Any) -> Iterator[tuple[Job, QuerySet[Job]]]:
    """Each job that meets the conditions, with the rows to update if it still does."""
    for model in apps.get_models():
        if issubclass(model, Job):
            rows = model.rows().filter(**conditions)
            for job in rows.order_by("pk"):
                yield job, rows.filter(pk=job.pk, attempt=job.attempt)


def recover(**conditions: Any) -> None:
    """Give the running jobs of a lost worker to another, unless they keep losing workers."""
    for job, row in _jobs(state=State.RUNNING, **conditions):
        if job.recoveries < MAX_RECOVERIES:
            reason = Message("recovered", _("The worker was lost. Queued again."))
            requeue(job, row, reason, recoveries=job.recoveries + 1)
        else:
            template = _(
                "The worker was lost {times} times during this job, so it was not tried again. "
                "The server may be short of memory: tell your administrator."
            )
            lost = Message("worker_lost", template, times=job.recoveries + 1)
            row.update(finished_at=Now(), step="", **failure(lost))


def release(worker: str) -> None:
    """A worker was stopped on purpose: its job waits for the next, and is not held to blame."""
    for job, row in _jobs(state=State.RUNNING, worker=worker):
        requeue(job, row, Message("released", _("The server was stopped. Queued again.")))


def sweep() -> None:
    patience = timedelta(seconds=settings.MIZAN_STALE_SECONDS)
    recover(signalled_at__lt=Now() - patience)
    broker.prune()
    if (backlog := broker.backlog()) is not None:
        # While messages wait, a job that has not started is most likely among them.
        overdue = Now() - patience * (PATIENCE_IN_A_QUEUE if backlog else 1)
        for job, row in _jobs(state=State.QUEUED, signalled_at__lt=overdue):
            if row.update(signalled_at=Now()):
                broker.ring(job)
    moved_on.send_robust(Job)
