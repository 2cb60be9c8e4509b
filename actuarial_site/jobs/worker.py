"""What a Celery worker does: its one task, its warm child, and the sweep."""

import logging
import threading
import time
from typing import Any

from celery import signals
from django.apps import apps
from django.conf import settings
from django.db import connection
from kombu.transport import sqlalchemy

from actuarial_site.celery import app

from . import broker, life_cycle, runner

SWEEPS_BEFORE_STALE = 4

# The embedded broker is polled once a second by default. It hands its options to SQLAlchemy,
# which refuses this one, so the class is the only place to set it.
sqlalchemy.Transport.polling_interval = 0.1

logger = logging.getLogger(__name__)


@app.task(name=broker.TASK)
def execute(model: str, pk: int, attempt: int) -> None:
    runner.execute(apps.get_model(model), pk, attempt)


@signals.worker_process_init.connect
def warm_up(**details: Any) -> None:
    runner.supervisor.warm_up()


@signals.worker_ready.connect
def start_sweeping(**details: Any) -> None:
    """Every worker sweeps, so that no scheduler has to be kept alive."""
    threading.Thread(target=_sweep_forever, daemon=True).start()


def _sweep_forever() -> None:
    while True:
        try:
            life_cycle.sweep()
            runner.clear_scratch()
        except Exception as error:
            logger.warning("The sweep will be tried again: %s", error)
        connection.close()
        time.sleep(settings.MIZAN_STALE_SECONDS / SWEEPS_BEFORE_STALE)
