"""What differs between two runs of an analysis."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.utils.translation import gettext as _

from actuarial_site.core.differences import Differences, compare_tables
from actuarial_site.core.messages import Text
from actuarial_site.core.results import Figure, Unit
from actuarial_site.dashboards.formats import MISSING, MONEY, say, show_figure, unit_label
from actuarial_site.runs.describing import describe_params
from actuarial_site.runs.models import Run


@dataclass(frozen=True)
class FigureChange:
    key: str
    figure: Figure
    before: float | None
    after: float | None
    change: float | None
    money: str

    @property
    def unit(self) -> str:
        return unit_label(self.figure.unit, self.money)

    @property
    def cells(self) -> list[str]:
        """Both values, the change, and the relative change."""
        share = self.change / abs(self.before) if self.change is not None and self.before else None
        shown = [
            Figure(each, "", self.figure.unit) for each in (self.before, self.after, self.change)
        ]
        return [show_figure(each, "").value for each in (*shown, Figure(share, "", Unit.RATE))]


@dataclass(frozen=True)
class TableChange:
    name: str
    label: Text
    differences: Differences | None
    """None when only one of the runs has the table."""

    @property
    def counts(self) -> list[int]:
        found = self.differences
        return [found.count(each) for each in ("changed", "added", "removed")] if found else []


def compare_figures(before: Run, after: Run) -> Iterator[FigureChange]:
    old, new = before.result.figures, after.result.figures
    same_money = before.money == after.money
    money = after.money if same_money else f"{before.money} / {after.money}"
    for key, figure in (dict(new) | dict(old)).items():
        first, second = (side[key].value if key in side else None for side in (old, new))
        comparable = same_money or figure.unit not in MONEY
        change = second - first if comparable and first is not None and second is not None else None
        yield FigureChange(key, figure, first, second, change, money)


def compare_all_tables(before: Run, after: Run, user: User) -> Iterator[TableChange]:
    """Nothing where the amounts are in two units, as their differences would mean nothing."""
    if before.money != after.money:
        return
    old, new = before.result_for(user).tables, after.result_for(user).tables
    for name in dict.fromkeys([*new, *old]):
        in_both = name in old and name in new
        label = (new if name in new else old)[name].label
        yield TableChange(name, label, compare_tables(old[name], new[name]) if in_both else None)


def compare_settings(before: Run, after: Run) -> Iterator[tuple[str, str, str, str]]:
    """The path, the label and both values of each input and parameter that differs."""

    def settings(run: Run) -> dict[str, tuple[str, str]]:
        labels = {slot.name: say(slot.label) for slot in run.declared_analysis.slots}
        return {
            "version": (_("Mizan version"), run.version),
            **{
                f"inputs.{slot}": (labels[slot], "; ".join(f"{d} (#{d.pk})" for d in given))
                for slot, given in run.datasets().items()
            },
            **{f"params.{each.path}": (each.label, each.shown) for each in describe_params(run)},
        }

    old, new = settings(before), settings(after)
    for path, (label, _shown) in (old | new).items():
        first, second = (side.get(path, ("", MISSING))[1] for side in (old, new))
        if first != second:
            yield path, label, first, second
