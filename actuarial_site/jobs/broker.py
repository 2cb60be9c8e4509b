"""The doorbell. Losing a message only delays a job until the sweep sends it again."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from typing import Any

from django.conf import settings

from actuarial_site.celery import app

from .models import Job

TASK = "mizan.execute"

logger = logging.getLogger(__name__)


@cache
def prepare() -> None:
    """Create the embedded broker's tables: two workers that do so together collide."""
    if settings.BROKER_FILE:
        with closing(sqlite3.connect(settings.BROKER_FILE, timeout=30)) as database:
            database.execute("PRAGMA journal_mode=WAL")
        with app.connection_for_write() as connection:
            connection.default_channel.queue_declare(settings.CELERY_TASK_DEFAULT_QUEUE)


@contextmanager
def _connected() -> Iterator[Any]:
    """One try: whoever rings is answering a request, and the sweep will try again."""
    options = {} if settings.BROKER_FILE else {"max_retries": 0}
    with app.connection_for_write(transport_options=options) as connection:
        yield connection


def backlog() -> int | None:
    """The messages that wait. None when the broker does not answer."""
    try:
        prepare()
        with _connected() as connection:
            queue = connection.default_channel.queue_declare(settings.CELERY_TASK_DEFAULT_QUEUE)
        return int(queue.message_count)
    except Exception:
        return None


def ring(job: Job) -> None:
    try:
        prepare()
        with _connected() as connection:
            arguments = (job._meta.label_lower, job.pk, job.attempt)
            app.send_task(TASK, arguments, ignore_result=True, connection=connection)
    except Exception as error:
        logger.warning("The broker did not take %s %s: %s", job._meta.model_name, job.pk, error)


def prune() -> None:
    """The embedded broker never deletes the messages that it has delivered."""
    if settings.BROKER_FILE:
        prepare()
        with closing(sqlite3.connect(settings.BROKER_FILE, timeout=30)) as database, database:
            database.execute("DELETE FROM kombu_message WHERE NOT visible")
