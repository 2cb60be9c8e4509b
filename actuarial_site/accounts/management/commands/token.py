from typing import Any

from django.contrib.auth.models import User
from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import connection

from actuarial_site.accounts.models import Token


class Command(BaseCommand):
    help = "Print a new API token for a user. It is stored hashed, and cannot be shown again."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")

    def handle(self, *args: Any, **options: Any) -> None:
        if Token._meta.db_table not in connection.introspection.table_names():
            raise CommandError("The database is empty. Run `mizan serve` once first.", returncode=2)
        user = User.objects.filter(username=options["user"], is_active=True).first()
        if user is None:
            raise CommandError(f'There is no active user "{options["user"]}".', returncode=2)
        self.stdout.write(Token.issue(user))
