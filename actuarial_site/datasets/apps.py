from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class DatasetsConfig(AppConfig):
    name = "actuarial_site.datasets"
    verbose_name = _("Studies and datasets")
