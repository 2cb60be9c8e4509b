"""A job: a row that a worker claims, keeps alive and finishes."""

from pathlib import Path
from typing import Any, Self

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from actuarial_site.accounts.access import Anyone, has_role, open_to
from actuarial_site.accounts.models import Role
from actuarial_site.core.errors import Problem
from actuarial_site.core.messages import Message

from .files import JobFiles


class State(models.TextChoices):
    QUEUED = "queued", _("Queued")
    RUNNING = "running", _("Running")
    SUCCEEDED = "succeeded", _("Succeeded")
    READY = "ready", _("Ready")
    NEEDS_MAPPING = "needs_mapping", _("Needs your input")
    REFUSED = "refused", _("Refused")
    FAILED = "failed", _("Failed")
    CANCELLED = "cancelled", _("Cancelled")


ACTIVE = (State.QUEUED, State.RUNNING)


class Job(models.Model):
    """After its creation, a job changes only through the conditional updates of `life_cycle`."""

    STUDY = "study__"
    """The path to the study that decides who sees it."""

    name = models.CharField(_("name"), max_length=200)
    is_example = models.BooleanField(default=False)
    """Its name is then ours, and is shown in the reader's language."""
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("author")
    )
    state = models.CharField(
        _("state"), max_length=20, choices=State, default=State.QUEUED, db_index=True
    )
    attempt = models.PositiveIntegerField(_("attempt"), default=1)
    recoveries = models.PositiveIntegerField(_("recoveries"), default=0)
    worker = models.CharField(_("worker"), max_length=300, blank=True)
    progress = models.FloatField(_("progress"), default=0)
    step = models.CharField(_("step"), max_length=200, blank=True)
    problems = models.JSONField(_("problems"), default=list)
    log = models.JSONField(_("log"), default=list)
    trace = models.TextField(_("trace of the failure"), blank=True)
    created_at = models.DateTimeField(_("created"), default=timezone.now)
    started_at = models.DateTimeField(_("started"), null=True)
    finished_at = models.DateTimeField(_("finished"), null=True)
    # When it was last sent to the broker, if queued; its last heartbeat, if running.
    signalled_at = models.DateTimeField(_("last signal"), default=timezone.now)

    class Meta:
        abstract = True
        ordering = ["-id"]

    def __str__(self) -> str:
        return gettext(self.name) if self.is_example else self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("A stored job is immutable, except through its life cycle.")
        super().save(*args, **kwargs)

    @classmethod
    def rows(cls) -> "models.QuerySet[Self]":
        return cls._default_manager.all()

    @classmethod
    def visible_to(cls, user: Anyone) -> "models.QuerySet[Self]":
        return cls.rows().filter(open_to(user, cls.STUDY))

    @property
    def public_state(self) -> str:
        return self.state

    @property
    def state_label(self) -> str:
        return self.get_state_display()

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE

    @property
    def seconds(self) -> float | None:
        if self.started_at and self.finished_at:
            return max(0, (self.finished_at - self.started_at).total_seconds())
        return None

    @property
    def problem_list(self) -> list[Problem]:
        return [Problem.load(problem) for problem in self.problems]

    @property
    def problem_messages(self) -> list[Message]:
        return [problem.message for problem in self.problem_list]

    def can_be_managed_by(self, user: Anyone) -> bool:
        """Whether they may cancel or delete it."""
        return has_role(user, Role.ANALYST if self.author_id == user.pk else Role.ADMINISTRATOR)

    def order(self, folder: Path) -> dict[str, Any]:
        """What the child is to do. Files that it needs may be copied into `folder`."""
        raise NotImplementedError

    def outcome(self, output: dict[str, Any], folder: Path, files: JobFiles) -> dict[str, Any]:
        """The fields of the final write, from what the child left. No transaction is open yet."""
        raise NotImplementedError

    def store_related(self, output: dict[str, Any], files: JobFiles) -> None:
        """Other rows to write in the transaction of the final write, once that has held."""
