import re
from functools import cached_property
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import get_language, gettext, gettext_noop
from django.utils.translation import gettext_lazy as _

from actuarial_site import intake
from actuarial_site.accounts.access import Anyone, has_role, open_to
from actuarial_site.accounts.models import Role
from actuarial_site.core import registry
from actuarial_site.core.errors import Problem
from actuarial_site.core.kinds import ColumnType, Kind
from actuarial_site.core.messages import Message, phrase
from actuarial_site.jobs.files import JobFiles, delete_on_commit, local_path
from actuarial_site.jobs.models import Job, State

GENERAL = gettext_noop("General")
EXAMPLES = {"MAD": gettext_noop("Example study"), "EUR": gettext_noop("Example study, in euros")}
EXAMPLE_DESCRIPTION = gettext_noop("Published figures and synthetic portfolios, to try Mizan on.")
SCALE_WORDS = re.compile(
    r"\b(milliers|millions|thousands|[km](mad|dhs?|eur))\b|\b[km]€", re.IGNORECASE
)
ACCEPT = "accept_rejected_rows"
ARRIVING = "arriving"
READING = "reading"
PUBLIC_STATES = {
    READING: _("Reading"),
    **{
        state.value: state.label
        for state in State
        if state not in ("queued", "running", "succeeded")
    },
}


def default_currency() -> str:
    return str(settings.MIZAN_CURRENCY)


def current_language() -> str:
    return get_language() or settings.LANGUAGE_CODE


class Study(models.Model):
    name = models.CharField(_("name"), max_length=200, unique=True)
    currency = models.CharField(
        _("currency"),
        max_length=3,
        default=default_currency,
        validators=[RegexValidator(r"^[A-Z]{3}\Z", _("Give a code such as MAD or EUR."))],
        help_text=_("It labels amounts. Nothing is converted."),
    )
    description = models.CharField(_("description"), max_length=500, blank=True)
    restricted = models.BooleanField(
        _("restricted to its members"),
        default=False,
        help_text=_("Others then see nothing of it. Administrators see every study."),
    )
    members = models.ManyToManyField(
        settings.AUTH_USER_MODEL, "studies", blank=True, verbose_name=_("members")
    )
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, editable=False
    )
    created_at = models.DateTimeField(_("created"), auto_now_add=True)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("study")
        verbose_name_plural = _("studies")

    def __str__(self) -> str:
        return gettext(self.name) if self.name in (GENERAL, *EXAMPLES.values()) else self.name

    def get_absolute_url(self) -> str:
        return reverse("study", args=[self.pk])

    @classmethod
    def visible_to(cls, user: Anyone) -> "models.QuerySet[Study]":
        return cls.objects.filter(open_to(user))

    @property
    def about(self) -> str:
        is_ours = self.description == EXAMPLE_DESCRIPTION
        return gettext(self.description) if is_ours else self.description

    def can_be_managed_by(self, user: Anyone) -> bool:
        return has_role(user, Role.ANALYST if self.owner_id == user.pk else Role.ADMINISTRATOR)


class Scale(models.IntegerChoices):
    UNITS = 1, _("Units")
    THOUSANDS = 1_000, _("Thousands")
    MILLIONS = 1_000_000, _("Millions")


def money_label(currency: str, scale: int) -> str:
    templates = {
        Scale.THOUSANDS.value: _("%(currency)s thousands"),
        Scale.MILLIONS.value: _("%(currency)s millions"),
    }
    return templates.get(scale, "%(currency)s") % {"currency": currency}


class Dataset(Job):
    study = models.ForeignKey(Study, models.PROTECT, "datasets", verbose_name=_("study"))
    kind = models.CharField(_("kind"), max_length=50)
    scale = models.PositiveIntegerField(_("amounts in"), choices=Scale, default=Scale.UNITS)
    filename = models.CharField(_("file name"), max_length=255)
    size = models.PositiveBigIntegerField(_("size in bytes"))
    sha256 = models.CharField(_("SHA-256"), max_length=64)
    mapping = models.JSONField(_("mapping"), default=dict)
    language = models.CharField(max_length=10, default=current_language)
    """The uploader's, in which the file of rejected rows gives its reasons."""
    reading = models.JSONField(_("reading"), null=True)
    rows_kept = models.PositiveBigIntegerField(_("rows"), null=True)
    file = models.FileField(_("file"))
    typed_file = models.FileField()
    rejected_file = models.FileField()
    sample_file = models.FileField()
    source_run = models.ForeignKey(
        "runs.Run", models.PROTECT, "derived_datasets", null=True, verbose_name=_("source run")
    )
    source_table = models.CharField(_("source table"), max_length=100, blank=True)

    class Meta(Job.Meta):
        verbose_name = _("dataset")
        verbose_name_plural = _("datasets")

    def __str__(self) -> str:
        if self.is_example and self.source_run_id:
            table, _colon, run = self.name.partition(": ")
            return gettext("%(what)s: %(where)s") % {"what": gettext(table), "where": gettext(run)}
        return super().__str__()

    def get_absolute_url(self) -> str:
        return reverse("dataset", args=[self.pk])

    def get_arrival_url(self) -> str:
        """Its page while it is read, then the mapping page if its columns cannot be told."""
        return f"{self.get_absolute_url()}?{ARRIVING}"

    @property
    def public_state(self) -> str:
        return READING if self.is_active else self.state

    @property
    def state_label(self) -> str:
        return str(PUBLIC_STATES[self.public_state])

    @property
    def declared_kind(self) -> Kind:
        return registry.kind(self.kind)

    @property
    def has_amounts(self) -> bool:
        return any(column.type is ColumnType.AMOUNT for column in self.declared_kind.columns)

    @property
    def money(self) -> str:
        return money_label(self.study.currency, self.scale)

    @cached_property
    def outcome_of_reading(self) -> intake.Reading | None:
        return intake.Reading.model_validate(self.reading) if self.reading else None

    @property
    def report(self) -> intake.Report | None:
        return self.outcome_of_reading.report if self.outcome_of_reading else None

    def doubts_on_scale(self) -> list[Message]:
        """A title or a header may say "en milliers", which would make our label 1,000 times off."""
        reading = self.outcome_of_reading
        if self.scale != Scale.UNITS or not (reading and reading.report and self.has_amounts):
            return []
        columns = reading.report.columns
        texts = [column.header for column in columns if column.type is ColumnType.AMOUNT]
        texts += [str(each) for note in reading.report.notes for each in note.arguments.values()]
        said = SCALE_WORDS.search(" | ".join(texts))
        template = gettext_noop(
            '"{dataset}" mentions "{words}", but its amounts are labelled in {currency}. '
            'If that is wrong, change "Amounts in" under "Columns and settings".'
        )
        names = {"dataset": self.name, "currency": self.study.currency}
        return [phrase(template, words=said[0], **names)] if said else []

    def factor_names(self) -> list[str]:
        excluded = {each.name for each in self.declared_kind.columns if not each.factor}
        columns = self.report.columns if self.report else []
        own = [column.name for column in columns if column.name not in excluded]
        return list(dict.fromkeys([*self.declared_kind.derived_factors, *own]))

    def levels(self, name: str) -> list[str] | None:
        """None when the column is absent, or has too many levels to list."""
        columns = self.report.columns if self.report else []
        levels = next((column.levels for column in columns if column.name == name), None)
        return None if levels is None else sorted(levels)

    def order(self, folder: Path) -> dict[str, Any]:
        remembered = RememberedMapping.objects.filter(kind=self.kind)
        return {
            "action": "read",
            "file": local_path(str(self.file), folder),
            "kind": self.kind,
            "mapping": self.mapping,
            "language": self.language,
            "remembered": dict(remembered.values_list("signature", "mapping")),
        }

    def outcome(self, output: dict[str, Any], folder: Path, files: JobFiles) -> dict[str, Any]:
        reading = intake.Reading.model_validate(output)
        ready = reading.state == State.READY
        return {
            "state": reading.state,
            "reading": output,
            "rows_kept": reading.report.rows_kept if ready and reading.report else None,
            "problems": [
                Problem(each.message, f"mapping.{each.setting}" if each.setting else "file").dump()
                for each in reading.questions
            ],
            "typed_file": files.keep("typed", folder / intake.TYPED_FILE) if ready else "",
            "rejected_file": files.keep("rejected", folder / intake.REJECTED_FILE),
            "sample_file": files.keep("samples", folder / intake.SAMPLE_FILE),
        }

    def store_related(self, output: dict[str, Any], files: JobFiles) -> None:
        delete_on_commit([self.rejected_file.name, self.sample_file.name])
        choices = {key: each for key, each in self.mapping.items() if key != ACCEPT}
        if choices and output["state"] == State.READY:
            RememberedMapping.objects.update_or_create(
                kind=self.kind,
                signature=output["survey"]["signature"],
                defaults={"mapping": choices, "headers": output["survey"]["headers"]},
            )


@receiver(post_delete, sender=Dataset)
def _delete_files(instance: Dataset, **details: Any) -> None:
    derived = [instance.typed_file, instance.rejected_file, instance.sample_file]
    # A dataset that was read again with other settings shares its upload with the first.
    shared = Dataset.objects.filter(file=instance.file.name).exists()
    delete_on_commit(file.name for file in derived + ([] if shared else [instance.file]))


class RememberedMapping(models.Model):
    """What a user chose for the last file with these headers."""

    kind = models.CharField(_("kind"), max_length=50)
    signature = models.CharField(max_length=128)
    headers = models.JSONField(_("headers"))
    mapping = models.JSONField(_("mapping"))
    updated_at = models.DateTimeField(_("updated"), auto_now=True)

    class Meta:
        verbose_name = _("remembered mapping")
        verbose_name_plural = _("remembered mappings")
        constraints = [models.UniqueConstraint(fields=["kind", "signature"], name="one_mapping")]

    def __str__(self) -> str:
        return f"{self.kind}: {', '.join(self.headers)}"[:120]
