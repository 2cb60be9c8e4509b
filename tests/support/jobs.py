from actuarial_site.closing.models import Verification
from actuarial_site.datasets.models import Dataset
from actuarial_site.jobs import runner
from actuarial_site.runs.models import Run


def drain():
    """Do what a worker would, with the real child process but no broker."""
    models = (Dataset, Run, Verification)
    while jobs := [j for m in models for j in m.objects.filter(state="queued").order_by("pk")]:
        for job in jobs:
            runner.execute(type(job), job.pk, job.attempt)
