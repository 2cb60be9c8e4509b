import secrets
import signal
import sys
import threading
import time
from typing import Any

from django.contrib.auth.models import User
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.urls import get_resolver
from waitress.server import create_server

from actuarial_site.intake import limits
from actuarial_site.jobs import broker
from actuarial_site.jobs.pool import WorkerPool
from actuarial_site.runs import demo

HOST = "127.0.0.1"
FORM_OVERHEAD_BYTES = 2**20


class Command(BaseCommand):
    help = "Migrate, then start the site and its workers. Ctrl-C stops them all."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--demo", action="store_true", help="load the example study, once")
        parser.add_argument("--workers", type=int, default=2, help="jobs that run at a time")

    def handle(self, *args: Any, **options: Any) -> None:
        server = self._listen(options["port"])
        call_command("migrate", interactive=False, verbosity=0)
        broker.prepare()
        admin = _first_admin()
        # A shell that starts us in the background has set SIGINT to be ignored.
        for each in (signal.SIGINT, signal.SIGTERM):
            signal.signal(each, signal.default_int_handler)
        pool = WorkerPool(options["workers"])

        def pause() -> None:
            pool.restart_dead()
            time.sleep(0.1)

        try:
            get_resolver().check()  # Imports every page now, rather than on the first visit.
            if options["demo"] and options["workers"] > 0 and not demo.is_loaded():
                self._say("Computing the example study...")
                demo.load(admin, pause)
            threading.Thread(target=server.run, daemon=True).start()
            self._announce(server.effective_port, admin)
            while True:
                pause()
        except KeyboardInterrupt:
            self._say("Stopping.")
        finally:
            pool.stop()

    def _listen(self, port: int) -> Any:
        from actuarial_site.wsgi import application

        if not 0 <= port <= 65535:
            raise CommandError(f"--port must be between 0 and 65535, not {port}.")
        try:
            return create_server(
                application,
                host=HOST,
                port=port,
                threads=8,
                max_request_body_size=limits.MAX_BYTES + FORM_OVERHEAD_BYTES,
            )
        except OSError as error:
            raise CommandError(
                f"Port {port} cannot be used ({error.strerror}). Choose another with --port."
            ) from None

    def _announce(self, port: int, admin: User) -> None:
        lines = ["", f"Mizan is running at http://{HOST}:{port}/", f"  Login:    {admin.username}"]
        # The password is made last, so that an interrupted first start cannot lose it.
        if admin.password:
            lines.append(f"  To set a new password: {_command()} changepassword {admin.username}")
        else:
            password = secrets.token_hex(10)
            admin.set_password(password)
            admin.save(update_fields=["password"])
            lines += [f"  Password: {password}", "  It is shown only this once."]
        self._say("\n".join([*lines, "Press Ctrl-C to stop."]))

    def _say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()


def _command() -> str:
    """A checkout has no `mizan` on its PATH."""
    return f"{sys.executable} manage.py" if sys.argv[0].endswith("manage.py") else "mizan"


def _first_admin() -> User:
    existing = User.objects.filter(is_superuser=True).order_by("pk").first()
    defaults = {"is_staff": True, "is_superuser": True}
    return existing or User.objects.get_or_create(username="admin", defaults=defaults)[0]
