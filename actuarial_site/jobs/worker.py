"""What a Celery worker does: its one task, its warm child, and the sweep."""

import threading
from typing import Any

from celery import signals
from django.apps import apps
from kombu.transport import sqlalchemy

from actuarial_site.celery import app

from . import broker, runner
from .sweeping import sweep_forever

# The embedded broker is polled once a second by default. It hands its options to SQLAlchemy,
# which refuses this one, so the class is the only place to set it.
sqlalchemy.Transport.polling_interval = 0.1


@app.task(name=broker.TASK)
def execute(model: str, pk: int, attempt: int) -> None:
    runner.execute(apps.get_model(model), pk, attempt)


@signals.worker_process_init.connect
def warm_up(**details: Any) -> None:
    runner.supervisor.warm_up()


@signals.worker_ready.connect
def start_sweeping(**details: Any) -> None:
    """Every worker sweeps, so that recovery does not hang on one process."""
    threading.Thread(target=sweep_forever, daemon=True).start()


@signals.setup_logging.connect
def keep_our_logging(**details: Any) -> None:
    """With a receiver here, Celery leaves the logging of the settings as it is."""
