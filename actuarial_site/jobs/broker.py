"""The doorbell. Losing a message only delays a job until the sweep sends it again."""

import logging
import sqlite3
from contextlib import closing
from functools import cache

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


def ring(job: Job) -> None:
    try:
        prepare()
        app.send_task(TASK, (job._meta.label_lower, job.pk, job.attempt), ignore_result=True)
    except Exception as error:
        logger.warning("The broker did not take %s %s: %s", job._meta.model_name, job.pk, error)


def prune() -> None:
    """The embedded broker never deletes the messages that it has delivered."""
    if settings.BROKER_FILE:
        prepare()
        with closing(sqlite3.connect(settings.BROKER_FILE, timeout=30)) as database, database:
            database.execute("DELETE FROM kombu_message WHERE NOT visible")
