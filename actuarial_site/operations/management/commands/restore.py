from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from actuarial_site.operations.archive import ArchiveError
from actuarial_site.operations.restoring import restore


class Command(BaseCommand):
    help = "Fill an empty installation from an archive of `backup`, and migrate it."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            manifest = restore(options["file"])
        except (ArchiveError, OSError) as error:
            raise CommandError(f"The backup was not restored. {error}", returncode=2) from None
        self.stdout.write(f"Restored as Mizan {manifest.version} saved it at {manifest.created}.")
