"""The workers that `serve` starts, restarts and stops."""

import logging
import time

from django.db import DatabaseError

from actuarial_site.engine.processes import start_module

from . import life_cycle
from .runner import worker_name

COMMAND = ("actuarial_site", "worker", "--supervised")
SECONDS_BETWEEN_RESTARTS = 2

logger = logging.getLogger(__name__)


class WorkerPool:
    def __init__(self, size: int) -> None:
        self._workers = [start_module(*COMMAND) for _ in range(size)]
        self._last_restart = 0.0

    def restart_dead(self) -> None:
        for position, worker in enumerate(self._workers):
            if worker.poll() is None:
                continue
            if time.monotonic() - self._last_restart < SECONDS_BETWEEN_RESTARTS:
                return
            logger.warning("A worker stopped with status %s. Starting another.", worker.returncode)
            self._workers[position] = start_module(*COMMAND)
            self._last_restart = time.monotonic()
            try:
                life_cycle.recover(worker=worker_name(worker.pid))
            except DatabaseError as error:
                logger.warning("Its job is left to the sweep: %s", error)

    def stop(self) -> None:
        for worker in self._workers:
            worker.kill()
        for worker in self._workers:
            worker.communicate()
            life_cycle.release(worker_name(worker.pid))
