"""The periodic sweep. Every worker runs it, and so does `mizan sweep`."""

import logging
import time
from pathlib import Path

from django.conf import settings
from django.db import connection

from . import life_cycle, runner

SWEEPS_BEFORE_STALE = 4

logger = logging.getLogger(__name__)


def sweep_forever() -> None:
    while True:
        try:
            life_cycle.sweep()
            runner.clear_scratch()
            if settings.MIZAN_ALIVE_FILE:
                Path(settings.MIZAN_ALIVE_FILE).touch()
        except Exception as error:
            logger.warning("The sweep will be tried again: %s", error)
        connection.close()
        time.sleep(settings.MIZAN_STALE_SECONDS / SWEEPS_BEFORE_STALE)
