import os
import sys
import threading
import warnings
from argparse import SUPPRESS
from typing import Any

from celery.platforms import SecurityWarning
from django.core.management.base import BaseCommand, CommandParser

from actuarial_site.celery import app
from actuarial_site.jobs import broker


class Command(BaseCommand):
    help = "Start a Celery worker, which takes one job at a time."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--supervised", action="store_true", help=SUPPRESS)

    def handle(self, *args: Any, **options: Any) -> None:
        if options["supervised"]:
            threading.Thread(target=_exit_with_parent, daemon=True).start()
        # The warning on running as root is about pickled messages; ours are JSON.
        warnings.simplefilter("ignore", SecurityWarning)
        os.environ["CELERY_SKIP_CHECKS"] = "1"
        broker.prepare()
        quiet = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
        app.start(["--quiet", "worker", "--pool=solo", "--concurrency=1", *quiet])


def _exit_with_parent() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(0)
