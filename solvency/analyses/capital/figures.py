"""The figures of a solvency position, and the warnings that a reader of them needs."""

from collections.abc import Iterator

from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.core.results import Figure, Unit
from solvency.regimes import title_of
from solvency.risks import MODULES, PROVISIONS

from .params import CapitalParams
from .position import Position


def figures(own: Position, compared: Position) -> dict[str, Figure]:
    scr, other = own.scr.amount, title_of(compared.regime.rules)
    found = {
        "coverage_ratio": Figure(own.cover(scr), _("Coverage ratio"), Unit.RATE),
        "scr": Figure(scr, _("SCR")),
        "own_funds": Figure(own.own_funds, _("Own funds")),
        "surplus": Figure(
            None if own.own_funds is None else own.own_funds - scr, _("Own funds above the SCR")
        ),
        "basic_scr": Figure(own.basic.amount, _("Basic SCR")),
        "diversification": Figure(own.basic.diversification, _("Diversification between modules")),
        "adjustment": Figure(own.scr.part("adjustment").amount, _("Losses absorbed")),
        **{
            f"module.{charge.key}": Figure(charge.amount, MODULES[charge.key])
            for charge in (*own.basic.parts, own.scr.part("operational"))
        },
        "compared.scr": Figure(compared.scr.amount, phrase(_("SCR: {regime}"), regime=other)),
        "compared.coverage_ratio": Figure(
            compared.cover(compared.scr.amount),
            phrase(_("Coverage: {regime}"), regime=other),
            Unit.RATE,
        ),
    }
    if own.mcr_steps:
        mcr = own.mcr_steps["mcr"]
        found["mcr"] = Figure(mcr, _("MCR"))
        found["mcr_coverage_ratio"] = Figure(own.cover(mcr), _("Coverage of the MCR"), Unit.RATE)
    return found


def cover_warnings(position: Position) -> Iterator[Message]:
    regime, ratio = title_of(position.regime.rules), position.cover(position.scr.amount)
    if position.own_funds is None:
        return
    if ratio is None:
        template = _('The SCR under "{regime}" is 0, so there is no coverage ratio.')
        yield Message("no_scr", template, regime=regime)
    elif missed := [level for level in position.regime.rules.alert_levels if ratio < level]:
        yield Message(
            "own_funds_below_level",
            _('Own funds are {ratio:.1%} of the SCR under "{regime}", below {level:.0%} of it.'),
            ratio=ratio,
            regime=regime,
            level=min(missed),
        )
    if position.mcr_steps and position.own_funds < position.mcr_steps["mcr"]:
        template = _('Own funds are below the MCR under "{regime}".')
        yield Message("own_funds_below_mcr", template, regime=regime)


def omission_warnings(own: Position, params: CapitalParams) -> Iterator[Message]:
    """What counts as 0 only because nothing was given."""
    modules, business = set(own.charges.rows["module"]), own.business
    if own.own_funds is None:
        yield Message(
            "no_own_funds",
            _("There is no coverage ratio: enter the own funds, or fill in the balance sheet."),
        )
    for module in ("market", "counterparty"):
        if module not in modules:
            template = _('Module "{module}" has no charge, so it counts as 0. Type its amounts.')
            yield Message("missing_module", template, module=phrase(MODULES[module]))
    if "non_life" in set(own.segments["module"]) and not (
        {("non_life", "catastrophe"), ("non_life", "total")} & own.charges.amounts.keys()
    ):
        yield Message(
            "no_catastrophe",
            _("There are non-life volumes but no non-life catastrophe charge, so it counts as 0."),
        )
    if own.operational_steps and not own.operational_steps["operational"]:
        yield Message(
            "no_operational_risk",
            _("Operational risk counts as 0. Type its charge, or give the premiums it rests on."),
        )
    elif own.operational_steps and "life" in modules and not params.operational.life_premiums:
        yield Message(
            "no_life_premiums",
            _("Operational risk leaves out life premiums. Enter them under Operational risk."),
        )
    if params.provisions_adjustment > _discretionary(own, params) and own.mcr_steps:
        yield Message(
            "adjustment_above_benefits",
            _(
                "Technical provisions absorb more losses than the discretionary benefits given, "
                "which are the most that they may absorb. Check the two amounts."
            ),
        )
    if not own.mcr_steps and (params.provisions_adjustment or params.deferred_tax_adjustment):
        yield Message(
            "adjustments_unused",
            _("This regime adds its charges, so the losses absorbed are not taken off its SCR."),
        )
    sheet = params.balance_sheet
    if sheet and business.reserves and not sheet.non_life_risk_margin:
        yield Message(
            "no_non_life_risk_margin",
            _("There is no health and non-life risk margin, which overstates own funds."),
        )
    if sheet and "life" in modules and PROVISIONS not in modules and not sheet.life_best_estimate:
        yield Message(
            "no_life_best_estimate",
            _("There are life charges, but the balance sheet has no life best estimate. Enter it."),
        )


def _discretionary(own: Position, params: CapitalParams) -> float:
    entered = params.minimum.discretionary
    return own.business.discretionary if entered is None else entered
