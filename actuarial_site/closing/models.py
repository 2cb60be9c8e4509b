from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from actuarial_site import __version__
from actuarial_site.core.errors import Problem
from actuarial_site.core.messages import Message, dump_text, load_text
from actuarial_site.datasets.models import Dataset, Study
from actuarial_site.engine.orders import load_output
from actuarial_site.jobs.files import JobFiles
from actuarial_site.jobs.models import Job, State
from actuarial_site.runs.models import Run

from .verifying import altered_files, result_differences


class SignOff(models.Model):
    """It protects its run from deletion, as the run does its datasets, and those their runs."""

    run = models.OneToOneField(Run, models.PROTECT, related_name="sign_off")
    reviewer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    comment = models.CharField(_("comment"), max_length=1000)
    at = models.DateTimeField(auto_now_add=True)
    # All that the run rests on, so that their pages can tell at once that they are locked.
    runs = models.ManyToManyField(Run, "locks")
    datasets = models.ManyToManyField(Dataset, "locks")

    def __str__(self) -> str:
        return f"{self.run}: {self.reviewer}"


class Verification(Job):
    """A stored run computed again. Only what differs is kept."""

    STUDY = "run__study__"

    run = models.ForeignKey(Run, models.CASCADE, "verifications")
    version = models.CharField(max_length=30, blank=True)
    differences = models.JSONField(null=True)

    def get_absolute_url(self) -> str:
        return reverse("verification", args=[self.pk])

    @property
    def difference_messages(self) -> list[Message]:
        return [load_text(each) for each in self.differences or ()]

    def order(self, folder: Path) -> dict[str, Any]:
        return self.run.order(folder)

    def outcome(self, output: dict[str, Any], folder: Path, files: JobFiles) -> dict[str, Any]:
        found = [
            *altered_files(self.run),
            *result_differences(self.run.result, load_output(output, folder)),
        ]
        differences = [dump_text(each) for each in found]
        return {"state": State.SUCCEEDED, "version": __version__, "differences": differences}


class RollForward(models.Model):
    source = models.ForeignKey(Study, models.CASCADE, "+")
    target = models.ForeignKey(Study, models.CASCADE, "roll_forwards")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    datasets = models.JSONField()
    """The id of the dataset that takes the place of each one, by its id as text."""
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.source} → {self.target}"

    def get_absolute_url(self) -> str:
        return reverse("roll_forward", args=[self.pk])


class Step(models.Model):
    """One run to copy. It waits until the copies of the runs that feed it have succeeded."""

    roll = models.ForeignKey(RollForward, models.CASCADE, "steps")
    source = models.ForeignKey(Run, models.CASCADE, "+")
    name = models.CharField(max_length=200, blank=True)
    run = models.OneToOneField(Run, models.SET_NULL, null=True, related_name="roll_step")
    waiting = models.BooleanField(default=True, db_index=True)
    problems = models.JSONField(default=list)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.source)

    @property
    def state(self) -> str:
        return self.run.state if self.run else "waiting" if self.waiting else "skipped"

    @property
    def problem_list(self) -> list[Problem]:
        return self.run.problem_list if self.run else [Problem.load(p) for p in self.problems]
