from typing import Any

from django.core.management.base import BaseCommand

from actuarial_site.jobs.sweeping import sweep_forever


class Command(BaseCommand):
    help = "Keep giving the jobs of lost workers to others, and sending again those never started."
    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        sweep_forever()
