import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "actuarial_site.settings")
app = Celery("mizan", include=["actuarial_site.jobs.worker"])
app.config_from_object("django.conf:settings", namespace="CELERY")
