from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from actuarial_site.operations.archive import ArchiveError
from actuarial_site.operations.backing_up import back_up


class Command(BaseCommand):
    help = "Write the database and the stored files to one archive. The site may be running."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            missing = back_up(options["file"])
        except (ArchiveError, OSError) as error:
            raise CommandError(f"No backup was made. {error}", returncode=2) from None
        if missing:
            raise CommandError(
                f"{options['file']} is written, but lacks {len(missing)} stored file(s), such as "
                f"{missing[0]}. They are lost, or were deleted meanwhile: back up again to know."
            )
        self.stdout.write(f"{options['file']} is written. It holds personal data: keep it safe.")
