"""How a solvency position is laid out."""

from actuarial_site.core.dashboard import Bars, Dashboard, Matrix, Rows, Selector, Tab, Waterfall
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result
from solvency.regimes.choice import basis_of, draft_note

STEPS = ("step", "amount")

# fmt: off
SCR = Tab("scr", _("SCR"), (
    Waterfall(
        title=_("From the modules to the SCR"),
        table="waterfall", step="step", value="amount", total="total",
    ),
    Bars(
        title=_("Each module, before and after diversification"), half=True, y_title=_("Amount"),
        table="modules", x="module", y=("amount", "contribution"),
    ),
    Rows(
        title=_("Euler shares"), half=True, table="modules",
        note=_("What each module adds at the margin. The shares add up to the SCR."),
    ),
))

TREE = Tab("tree", _("Tree of risks"), (
    Rows(
        title=_("Tree of risks"), table="tree", depth="depth", strong="total",
        note=_("Of interest shocks, and of surrender shocks, only the worst counts."),
        columns=("risk", "amount", "diversification", "contribution", "share"),
    ),
    Rows(title=_("Premium and reserve risk"), table="segments"),
    Rows(
        title=_("Operational risk by its formula"), half=True,
        table="operational", columns=STEPS, strong="total",
    ),
))

OWN_FUNDS = Tab("own_funds", _("Own funds and MCR"), (
    Waterfall(
        title=_("From assets to own funds"),
        table="balance_sheet", step="step", value="amount", total="total",
    ),
    Rows(
        title=_("Prudential balance sheet"), half=True,
        table="balance_sheet", columns=STEPS, strong="total",
    ),
    Matrix(
        title=_("Minimum capital requirement"), half=True,
        note=_("The linear MCR is held within its corridor, then above the absolute floor."),
        table="mcr", row="step", across="regime", value="amount", strong="total",
    ),
))

SOURCES = Tab("sources", _("Sources"), (
    Rows(
        title=_("Charges used"), table="charges_used",
        note=_("A charge whose regime is not stated is used under both."),
    ),
    Rows(title=_("Volumes used"), table="volumes_used"),
), selectors=(Selector("charges_used", "regime"),))


def _regimes(result: Result) -> Tab:
    return Tab("regimes", _("Both regimes"), (
        Rows(title=_("Coverage under each regime"), note=draft_note(result), table="coverage"),
        Matrix(
            title=_("SCR under each regime"), half=True,
            note=_("Here market includes concentration, and health is apart from non-life."),
            table="regimes", row="item", across="regime", value="amount", strong="total",
        ),
        Bars(
            title=_("Modules under each regime"), half=True, table="regimes",
            where={"is_charge": True}, x="item", y=("amount",), by="regime",
        ),
    ))
# fmt: on


def dashboard(result: Result) -> Dashboard:
    last = "mcr" if "mcr" in result.figures else "surplus"
    return Dashboard(
        headline=("coverage_ratio", "own_funds", "scr", last, "compared.coverage_ratio"),
        tabs=(SCR, TREE, _regimes(result), OWN_FUNDS, SOURCES),
        basis=basis_of(
            _(
                "Under {regime}. Charges whose regime is not stated, and entered own funds, are "
                "the same under the regime shown beside it."
            ),
            result,
        ),
    )
