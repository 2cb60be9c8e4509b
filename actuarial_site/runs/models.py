from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
from django.db import models, transaction
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from actuarial_site import __version__
from actuarial_site.accounts.access import Anyone, sees_rows
from actuarial_site.core import registry
from actuarial_site.core.analysis import Analysis, Slot
from actuarial_site.core.documents import load_figures, load_result, load_table
from actuarial_site.core.messages import Text, load_text
from actuarial_site.core.results import Figure, Result, Table
from actuarial_site.datasets.models import Dataset, Scale, Study, money_label
from actuarial_site.jobs.files import JobFiles, delete_on_commit, local_path
from actuarial_site.jobs.models import Job, State

NOT_IN_LISTS = ("summary", "params", "log")


class Run(Job):
    study = models.ForeignKey(Study, models.PROTECT, "runs", verbose_name=_("study"))
    analysis = models.CharField(_("analysis"), max_length=100, db_index=True)
    params = models.JSONField(_("parameters"))
    currency = models.CharField(_("currency"), max_length=3)
    scale = models.PositiveIntegerField(_("amounts in"), choices=Scale, default=Scale.UNITS)
    version = models.CharField(_("Mizan version"), max_length=30)
    summary = models.JSONField(null=True)
    opening = models.JSONField(null=True)
    """The headline figures and the basis, apart from the summary, which lists need not load."""
    copied_from = models.ForeignKey("self", models.SET_NULL, "copies", null=True)
    fed_by = models.ForeignKey("self", models.PROTECT, "fed_runs", null=True)
    """The run whose result filled in some of its parameters."""
    idempotency_key = models.CharField(max_length=255, blank=True)
    request_digest = models.CharField(max_length=64, blank=True)

    class Meta(Job.Meta):
        verbose_name = _("run")
        verbose_name_plural = _("runs")
        constraints = [
            models.UniqueConstraint(
                fields=["author", "idempotency_key"],
                condition=~models.Q(idempotency_key=""),
                name="one_run_by_key",
            )
        ]

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def declared_analysis(self) -> Analysis[Any]:
        return registry.analysis(self.analysis)

    @property
    def money(self) -> str:
        return money_label(self.currency, self.scale)

    @property
    def headline_figures(self) -> dict[str, Figure]:
        return load_figures(self.opening) if self.opening else {}

    @property
    def headline(self) -> list[Figure]:
        return list(self.headline_figures.values())

    @property
    def basis(self) -> Text:
        return load_text(self.opening["basis"]) if self.opening else ""

    @cached_property
    def result(self) -> Result:
        if self.summary is None:
            raise ValueError(f"Run {self.pk} has no result.")
        return load_result(self.summary, StoredTables(self, self.summary["tables"]))

    def result_for(self, user: Anyone) -> Result:
        """Without the tables of persons, policies and claims, unless they may see those."""
        if sees_rows(user) or self.summary is None:
            return self.result
        tables = [each for each in self.summary["tables"] if not each["row_level"]]
        return load_result(self.summary, StoredTables(self, tables))

    def datasets(self) -> dict[str, list[Dataset]]:
        found: dict[str, list[Dataset]] = {}
        for each in self.inputs.select_related("dataset__study"):
            found.setdefault(each.slot, []).append(each.dataset)
        return found

    def used(self) -> list[tuple[Slot, Dataset]]:
        slots = {slot.name: slot for slot in self.declared_analysis.slots}
        return [(slots[name], each) for name, given in self.datasets().items() for each in given]

    def order(self, folder: Path) -> dict[str, Any]:
        inputs: dict[str, list[Any]] = {}
        for slot, dataset in self.used():
            is_money = slot.money and dataset.has_amounts
            source = {
                "name": dataset.name,
                "file": local_path(str(dataset.typed_file), folder),
                "warnings": (dataset.reading or {})["report"]["warnings"],
                "multiplier": dataset.scale // self.scale if is_money else 1,
            }
            inputs.setdefault(slot.name, []).append(source)
        return {
            "action": "compute",
            "analysis": self.analysis,
            "params": self.params,
            "inputs": inputs,
        }

    def outcome(self, output: dict[str, Any], folder: Path, files: JobFiles) -> dict[str, Any]:
        for table in output["summary"]["tables"]:
            files.keep("results", folder / f"{table['name']}.parquet")
        stored = {name: output[name] for name in ("summary", "opening")}
        return {"state": State.SUCCEEDED, "version": __version__, **stored}

    def store_related(self, output: dict[str, Any], files: JobFiles) -> None:
        RunTable.objects.bulk_create(
            RunTable(
                run=self,
                name=table["name"],
                kind=table["kind"] if table["rows"] else "",
                cells=output["cells"].get(table["name"]),
                file=files.names.get(f"{table['name']}.parquet", ""),
            )
            for table in output["summary"]["tables"]
        )

    def delete(self, *args: Any, **kwargs: Any) -> Any:
        """The datasets made of its tables go with it, unless a run uses one."""
        with transaction.atomic():
            self.derived_datasets.all().delete()
            return super().delete(*args, **kwargs)


class RunInput(models.Model):
    run = models.ForeignKey(Run, models.CASCADE, "inputs")
    slot = models.CharField(max_length=50)
    dataset = models.ForeignKey(Dataset, models.PROTECT, "uses")

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["run", "slot", "dataset"], name="once_in_a_slot")
        ]

    def __str__(self) -> str:
        return f"{self.run}: {self.slot}"


class RunTable(models.Model):
    """A table's cells, by column: in the row, or in a Parquet file when it is long."""

    run = models.ForeignKey(Run, models.CASCADE, "tables")
    name = models.CharField(max_length=100)
    kind = models.CharField(max_length=50, blank=True, db_index=True)
    cells = models.JSONField(null=True)
    file = models.FileField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["run", "name"], name="one_table_by_name")]

    def __str__(self) -> str:
        return self.name

    def frame(self) -> pd.DataFrame:
        if self.cells is not None:
            return pd.DataFrame(self.cells, dtype=object)
        with self.file.open("rb") as content:
            return pd.read_parquet(content)


@receiver(post_delete, sender=RunTable)
def _delete_file(instance: RunTable, **details: Any) -> None:
    delete_on_commit([instance.file.name])


class StoredSet(models.Model):
    """An administrator's copy of a parameter set. A run keeps the values that it used."""

    family = models.CharField(_("family"), max_length=50)
    key = models.SlugField(_("key"), max_length=50)
    values = models.JSONField(_("values"))
    updated_at = models.DateTimeField(_("updated"), auto_now=True)

    class Meta:
        ordering = ["id"]
        verbose_name = _("regime or law")
        verbose_name_plural = _("regimes and laws")
        constraints = [models.UniqueConstraint(fields=["family", "key"], name="one_set_by_key")]

    def __str__(self) -> str:
        return self.key


class StoredTables(Mapping[str, Table]):
    """Loads a table when it is first asked for: a page shows only a few of a run's tables."""

    def __init__(self, run: Run, described: list[dict[str, Any]]) -> None:
        self._run = run
        self._described = {each["name"]: each for each in described}
        self._loaded: dict[str, Table] = {}

    def __getitem__(self, name: str) -> Table:
        if name not in self._loaded:
            described = self._described[name]
            self._loaded[name] = load_table(described, self._run.tables.get(name=name).frame())
        return self._loaded[name]

    def column_names(self, name: str) -> list[str]:
        return [column["name"] for column in self._described[name]["columns"]]

    def __contains__(self, name: object) -> bool:
        return name in self._described

    def __iter__(self) -> Iterator[str]:
        return iter(self._described)

    def __len__(self) -> int:
        return len(self._described)
