"""Keeps a warm child, and holds it to a time limit, a memory limit and a hard cancel."""

import json
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import IO, Any, TypeAlias

import psutil

from actuarial_site.core.analysis import Progress

from .processes import start_module

Event: TypeAlias = dict[str, Any]

MEGABYTE = 2**20
CHECK_SECONDS = 0.05
MAX_IDLE_MEGABYTES = 400


@dataclass(frozen=True)
class Limits:
    seconds: float
    megabytes: int


class Supervisor:
    def __init__(self) -> None:
        self._child: subprocess.Popen[str] | None = None
        self._events: SimpleQueue[Event] = SimpleQueue()

    def warm_up(self) -> subprocess.Popen[str]:
        """Start a child unless one is waiting, so that its imports are done before it is needed."""
        if self._child is None or self._child.poll() is not None:
            self._child = start_module("actuarial_site.engine.child", stdout=subprocess.PIPE)
            self._events = SimpleQueue()
            arguments = (self._child.stdout, self._events)
            threading.Thread(target=_relay, args=arguments, daemon=True).start()
        return self._child

    def run(
        self, order: Event, limits: Limits, progress: Progress, abandoned: Callable[[], bool]
    ) -> Event:
        """The last event: done, refused, abandoned, or the name of a failure."""
        child = self.warm_up()
        reusable = False
        try:
            with suppress(OSError):  # A child that has just died is reported by its last event.
                print(json.dumps(order), file=child.stdin, flush=True)
            last = self._watch(limits, progress, abandoned)
            # A process rarely hands memory back, and the next job must not be charged for it.
            reusable = last["event"] in ("done", "refused") and (
                self._megabytes() < min(MAX_IDLE_MEGABYTES, limits.megabytes)
            )
            return last
        finally:
            if not reusable:
                self.stop()
                self.warm_up()

    def stop(self) -> None:
        if self._child is None:
            return
        for process in self._family():
            with suppress(psutil.Error):
                process.kill()
        self._child.wait()
        if self._child.stdin:
            with suppress(OSError):
                self._child.stdin.close()
        self._child = None

    def _watch(self, limits: Limits, progress: Progress, abandoned: Callable[[], bool]) -> Event:
        deadline = time.monotonic() + limits.seconds
        next_check = time.monotonic() + CHECK_SECONDS
        while True:
            with suppress(Empty):
                event = self._events.get(timeout=CHECK_SECONDS)
                if event["event"] != "progress":
                    return event
                progress(event["share"], event["step"])
            if time.monotonic() < next_check:
                continue
            next_check = time.monotonic() + CHECK_SECONDS
            if abandoned():
                return {"event": "abandoned"}
            if time.monotonic() > deadline:
                return {"event": "out_of_time"}
            if self._megabytes() > limits.megabytes:
                return {"event": "out_of_memory"}

    def _family(self) -> list[psutil.Process]:
        """On Windows, a virtual environment's python is a launcher with the real one under it."""
        if self._child is None or self._child.poll() is not None:
            return []
        try:
            process = psutil.Process(self._child.pid)
            return [process, *(process.children(recursive=True) if psutil.WINDOWS else [])]
        except psutil.Error:
            return []

    def _megabytes(self) -> float:
        try:
            return sum(process.memory_info().rss for process in self._family()) / MEGABYTE
        except psutil.Error:
            return 0


def _relay(lines: IO[str], events: SimpleQueue[Event]) -> None:
    with lines, suppress(ValueError):  # A child that is killed may leave half a line.
        for line in lines:
            events.put(json.loads(line))
    events.put({"event": "died"})
