"""The tables of a solvency position."""

from collections.abc import Iterator, Mapping

import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.params import ask_of
from actuarial_site.core.results import Table, TableColumn, Unit
from solvency.methods.aggregation import Charge
from solvency.regimes.choice import DRAFT, regime_column
from solvency.risks import MODULES, RISKS, SEGMENTS
from solvency.tabulating import coded, summed, table_of

from .params import BalanceSheet
from .position import Position
from .sources import SOURCE

NAMES = {
    **{name: ask_of(field).label for name, field in BalanceSheet.model_fields.items()},
    **RISKS,
    **MODULES,
    **SEGMENTS,
    "interest": _("Interest rates"),
    "diversification": _("Diversification"),
    "basic_scr": _("Basic SCR"),
    "adjustment": _("Losses absorbed"),
    "scr": _("SCR"),
    "own_funds": _("Own funds"),
    "life_premiums": _("Life premiums"),
    "non_life_premiums": _("Health and non-life premiums"),
    "on_premiums": _("Charge on premiums"),
    "on_provisions": _("Charge on provisions"),
    "operational_cap": _("Cap from the basic SCR"),
    "on_unit_linked": _("Charge on unit-linked expenses"),
    "linear_life": _("Linear MCR, life"),
    "linear_non_life": _("Linear MCR, health and non-life"),
    "linear": _("Linear MCR"),
    "floor": _("Lowest MCR"),
    "cap": _("Highest MCR"),
    "absolute_floor": _("Absolute floor"),
    "mcr": _("MCR"),
}
AMOUNT = TableColumn("amount", _("Amount"))
TOTAL = TableColumn("total", _("Total"), Unit.FLAG)
SHARE = TableColumn("share", _("Share of the SCR"), Unit.RATE)
SEGMENT_VOLUMES = (
    summed("premium_volume", _("Premium volume")),
    summed("reserve_volume", _("Reserve volume")),
)
Step = tuple[str, float | None, bool]


def tables(own: Position, compared: Position, volumes: pd.DataFrame) -> Iterator[tuple[str, Table]]:
    yield "waterfall", _steps(_("From the modules to the SCR"), _build_up(own))
    yield "modules", _modules(own)
    yield "tree", _tree(own)
    yield "regimes", _regimes(own, compared)
    yield "coverage", _coverage(own, compared)
    if not own.charges.rows.empty:
        yield "charges_used", _charges_used(own, compared)
    if not volumes.empty:
        yield "segments", _segments(own)
        yield "volumes_used", _volumes_used(volumes)
    if own.operational_steps:
        yield "operational", _steps(_("Operational risk"), _ending_in_total(own.operational_steps))
    for position in [each for each in (own, compared) if each.mcr_steps][:1]:
        steps = _steps(_("MCR"), _ending_in_total(position.mcr_steps))
        regime = regime_column(position.regime)
        frame = steps.frame.assign(regime=position.regime.key)
        yield "mcr", Table(steps.label, [regime, *steps.columns], frame)
    if own.balance_sheet:
        lines = [(name, amount, False) for name, amount in own.balance_sheet.items() if amount]
        closed: list[Step] = [*lines, ("own_funds", own.own_funds, True)]
        yield "balance_sheet", _steps(_("Prudential balance sheet"), closed)


def _item(name: str, label: str, keys: list[str]) -> TableColumn:
    """Its levels are in the order of `keys`, which charts follow."""
    return coded(name, label, {key: NAMES[key] for key in keys})


def _steps(label: str, rows: list[Step]) -> Table:
    return table_of(label, [_item("step", _("Item"), [r[0] for r in rows]), AMOUNT, TOTAL], rows)


def _ending_in_total(steps: Mapping[str, float]) -> list[Step]:
    return [(name, amount, name == list(steps)[-1]) for name, amount in steps.items()]


def _build_up(own: Position) -> list[Step]:
    steps = [
        *((module.key, module.amount, False) for module in own.basic.parts),
        ("diversification", -own.basic.diversification, False),
        ("basic_scr", own.basic.amount, True),
        *((part.key, part.amount, False) for part in own.scr.parts[1:]),
        ("scr", own.scr.amount, True),
    ]
    return [(name, amount, total) for name, amount, total in steps if amount or total]


def _share(amount: float, own: Position) -> float | None:
    return amount / own.scr.amount if own.scr.amount > 1e-9 else None


def _modules(own: Position) -> Table:
    parts = [
        (charge.key, charge.amount, euler, _share(euler, own))
        for charge, depth, euler in own.scr.walk()
        if charge.amount and (depth == 2 or (depth == 1 and charge is not own.basic))
    ]
    columns = [
        _item("module", _("Module"), [part[0] for part in parts]),
        summed("amount", _("Stand-alone")),
        summed("contribution", _("After diversification")),
        summed("share", _("Share of the SCR"), Unit.RATE),
    ]
    return table_of(_("Euler shares of the modules"), columns, parts)


def _tree(own: Position) -> Table:
    columns = [
        coded("risk", _("Risk"), NAMES),
        TableColumn("amount", _("Charge")),
        TableColumn("diversification", _("Diversification within")),
        TableColumn("contribution", _("Contribution to the SCR")),
        SHARE,
        TableColumn("depth", _("Depth"), Unit.INDEX),
        TOTAL,
    ]
    rows = [
        (
            charge.key,
            charge.amount,
            -charge.diversification if charge.diversification > 1e-9 * charge.amount > 0 else None,
            euler,
            _share(euler, own),
            depth,
            depth <= 2,
        )
        for charge, depth, euler in own.scr.walk()
        if charge.amount or depth == 0
    ]
    return table_of(_("Tree of risks"), columns, rows)


def _comparable_modules(basic: Charge) -> dict[str, float]:
    """Concentration within market, and health apart from non-life, under any regime."""
    amounts = {module.key: module.amount for module in basic.parts}
    if "health" not in amounts:
        amounts["health"] = basic.part("non_life").part("health").amount
        amounts["non_life"] -= amounts["health"]
        amounts["market"] += amounts["concentration"]
    shown = ("market", "counterparty", "life", "health", "non_life", "intangible")
    return {name: amounts[name] for name in shown}


def _regimes(*both: Position) -> Table:
    rows = []
    for each in both:
        modules = _comparable_modules(each.basic)
        items = [
            *((name, amount, True, False) for name, amount in modules.items()),
            ("diversification", 0 - each.basic.diversification, False, False),
            ("basic_scr", each.basic.amount, False, True),
            ("operational", each.scr.part("operational").amount, True, False),
            ("adjustment", each.scr.part("adjustment").amount, False, False),
            ("scr", each.scr.amount, False, True),
        ]
        rows += [(each.regime.key, *item, each.regime.rules.draft) for item in items]
    shown = {row[1] for row in rows if row[2] or row[4]}
    rows = [row for row in rows if row[1] in shown]
    columns = [
        regime_column(*(each.regime for each in both)),
        _item("item", _("Item"), [row[1] for row in rows]),
        AMOUNT,
        TableColumn("is_charge", _("Charge"), Unit.FLAG),
        TOTAL,
        DRAFT,
    ]
    return table_of(_("Both regimes"), columns, rows)


def _coverage(*both: Position) -> Table:
    columns = [
        regime_column(*(each.regime for each in both)),
        TableColumn("own_funds", _("Own funds")),
        TableColumn("scr", _("SCR")),
        TableColumn("coverage_ratio", _("Coverage ratio"), Unit.RATE),
        TableColumn("mcr", _("MCR")),
        TableColumn("mcr_coverage_ratio", _("Coverage of the MCR"), Unit.RATE),
    ]
    rows = [
        (
            each.regime.key,
            each.own_funds,
            each.scr.amount,
            each.cover(each.scr.amount),
            each.mcr_steps.get("mcr"),
            each.cover(each.mcr_steps.get("mcr", 0)),
        )
        for each in both
    ]
    return table_of(_("Coverage under each regime"), columns, rows)


def _segments(own: Position) -> Table:
    columns = [
        coded("segment", _("Segment"), SEGMENTS),
        coded("module", _("Module"), MODULES),
        *SEGMENT_VOLUMES,
        TableColumn("sigma_premium", _("Premium sigma"), Unit.RATE),
        TableColumn("sigma_reserve", _("Reserve sigma"), Unit.RATE),
        summed("charge", _("Stand-alone charge")),
    ]
    charge = own.regime.rules.premium_reserve.multiplier * own.segments["deviation"]
    return Table(_("Premium and reserve risk"), columns, own.segments.assign(charge=charge))


def _charges_used(*both: Position) -> Table:
    frames = [
        each.charges.rows.rename(columns={"regime": "computed_under"}).assign(
            regime=each.regime.key
        )
        for each in both
    ]
    regime = regime_column(*(each.regime for each in both))
    columns = [
        regime,
        coded("module", _("Module"), MODULES),
        coded("risk", _("Risk"), RISKS),
        AMOUNT,
        SOURCE,
        coded("computed_under", _("Computed under"), {**regime.levels, "": _("Not stated")}),
        TableColumn("foreign", _("Other shocks"), Unit.FLAG),
    ]
    return Table(_("Charges used"), columns, pd.concat(frames))


def _volumes_used(volumes: pd.DataFrame) -> Table:
    columns = [
        coded("segment", _("Segment"), SEGMENTS),
        TableColumn("name", _("Given as"), Unit.TEXT),
        *SEGMENT_VOLUMES,
        TableColumn("sigma_premium", _("Own premium sigma"), Unit.RATE),
        TableColumn("sigma_reserve", _("Own reserve sigma"), Unit.RATE),
        SOURCE,
    ]
    renamed = volumes["name"].where(volumes["name"] != volumes["segment"])
    return Table(_("Volumes used"), columns, volumes.assign(name=renamed))
