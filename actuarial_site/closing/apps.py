from django.apps import AppConfig


class ClosingConfig(AppConfig):
    name = "actuarial_site.closing"

    def ready(self) -> None:
        from actuarial_site.jobs.signals import moved_on

        from .rolling import advance

        moved_on.connect(advance)
