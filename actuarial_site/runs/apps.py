from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class RunsConfig(AppConfig):
    name = "actuarial_site.runs"
    verbose_name = _("Runs and regimes")
