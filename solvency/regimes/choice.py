"""The parameters by which a run chooses its regime, and the one shown beside it."""

from dataclasses import dataclass
from typing import Annotated

from actuarial_site.core.messages import Argument, Message, Text, _, phrase
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Result, TableColumn, Unit

from . import FAMILY, built_in, title_of
from .rules import Regime

RegimeKey = Annotated[
    str,
    Ask(_("Regime"), _("The SBR draft has no official calibration."), set_of=FAMILY),
]
RegimeValues = Annotated[Regime | None, Ask(_("Values of the regime"), values_of="regime")]
DRAFT = TableColumn("draft", _("Draft regime"), Unit.FLAG)


@dataclass(frozen=True)
class Chosen:
    key: str
    rules: Regime


def stored(values: Regime | None) -> Regime:
    if values is None:
        raise ValueError("The parameters have not been through with_set_values.")
    return values


class TwoRegimes(Params):
    regime: RegimeKey = "sbr_2018"
    regime_values: RegimeValues = None
    compared_regime: Annotated[
        str,
        Ask(
            _("Regime shown beside it"),
            _("If it is the same one, SBR and Solvency II are shown side by side."),
            advanced=True,
            set_of=FAMILY,
        ),
    ] = "solvency_2"
    compared_values: Annotated[
        Regime | None, Ask(_("Values of the regime shown beside it"), values_of="compared_regime")
    ] = None

    @property
    def chosen(self) -> Chosen:
        return Chosen(self.regime, stored(self.regime_values))

    @property
    def compared(self) -> Chosen:
        if self.compared_regime != self.regime:
            return Chosen(self.compared_regime, stored(self.compared_values))
        key = "sbr_2018" if self.chosen.rules.is_correlated else "solvency_2"
        return Chosen(key, built_in()[key])


def regime_column(*regimes: Chosen) -> TableColumn:
    titles: dict[str, Text] = {each.key: title_of(each.rules) for each in regimes}
    return TableColumn("regime", _("Regime"), Unit.TEXT, levels=titles)


def draft_note(result: Result) -> Text:
    """For a block that shows both regimes of the table `regimes`."""
    if (table := result.tables.get("regimes")) is None:
        return ""
    drafts = table.frame.loc[table.frame["draft"], "regime"].unique()
    if len(drafts) > 1:
        return _("Both regimes are drafts, with unofficial shocks.")
    if len(drafts) == 0:
        return ""
    title = table.column("regime").levels[drafts[0]]
    return phrase(_('"{regime}" is a draft, with unofficial shocks.'), regime=title)


def basis_of(template: str, result: Result, **arguments: Argument) -> Message:
    """Names its `{regime}`, and any draft: unlike a warning, a basis is never folded away."""
    title: Text = _("the regime named in its parameters")
    if "regimes" in result.tables:
        title = next(iter(result.tables["regimes"].column("regime").levels.values()))
    basis = phrase(template, regime=_as_message(title), **arguments)
    if note := draft_note(result):
        return phrase("{basis} {note}", basis=basis, note=_as_message(note))
    return basis


def _as_message(text: Text) -> Message:
    return text if isinstance(text, Message) else phrase(text)
