"""Tables of the capital that the portfolio needs."""

from collections.abc import Iterator

import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from solvency.regimes.choice import DRAFT, regime_column
from solvency.risks import MODULES, PROVISIONS, RISKS
from solvency.tabulating import PRODUCT, coded, summed, table_of

from .valuation import Capital, Valuation

STRESSES = RISKS | {
    "expense": _("Expenses up"),
    "mortality": _("Deaths up"),
    "longevity": _("Deaths down"),
}
ITEMS = RISKS | {
    "diversification": _("Diversification"),
    "scr": _("Life SCR"),
    "best_estimate": _("Best estimate"),
    "technical_provisions": _("Technical provisions"),
}


def scr_by_risk(valuation: Valuation) -> Table:
    scr = valuation.capital.scr
    amounts = {charge.key: charge.amount for charge in scr.parts}
    if scr.is_correlated:
        amounts["diversification"] = -scr.diversification
    columns = [
        coded("risk", _("Risk"), ITEMS),
        summed("scr", _("SCR")),
        summed("share", _("Share"), Unit.RATE),
    ]
    rows = [(key, own, own / scr.amount if scr.amount else None) for key, own in amounts.items()]
    return table_of(_("SCR by risk"), columns, rows)


def scr_by_product(valuation: Valuation) -> Table:
    """Each product's part in the stresses retained, and its Euler share, so that both add up."""
    capital = valuation.capital
    parts = pd.DataFrame({risk: capital.losses[key] for risk, key in capital.retained.items()})
    names = [value.product.name for value in valuation.products]
    risks = (summed(risk, RISKS[risk]) for risk in capital.retained)
    frame = parts.assign(scr=parts.to_numpy() @ capital.scr.weights, product=names)
    return Table(_("SCR by product"), [PRODUCT, *risks, summed("scr", _("SCR"))], frame)


def shocks(valuation: Valuation) -> Table:
    capital = valuation.capital
    columns = [
        coded("shock", _("Shock"), STRESSES),
        PRODUCT,
        TableColumn("central", _("Before")),
        TableColumn("stressed", _("After")),
        TableColumn("change", _("Difference")),
        TableColumn("loss", _("Loss")),
        TableColumn("retained", _("In the SCR"), Unit.FLAG),
    ]
    rows = [
        (
            stress.key,
            value.product.name,
            value.guaranteed,
            value.guaranteed + value.impacts[stress].change,
            value.impacts[stress].change,
            loss,
            stress.key in capital.retained.values(),
        )
        for stress in capital.stresses
        if any(value.impacts[stress].change for value in valuation.products)
        for value, loss in zip(valuation.products, capital.losses[stress.key], strict=True)
    ]
    return table_of(_("Shocks by product"), columns, rows)


def regimes(valuation: Valuation) -> Table:
    both = valuation.capital, valuation.compared
    columns = [
        regime_column(*(capital.regime for capital in both)),
        coded("item", _("Item"), {key: ITEMS[key] for key, *_rest in _items(valuation, both[0])}),
        TableColumn("amount", _("Amount")),
        TableColumn("is_charge", _("Charge"), Unit.FLAG),
        TableColumn("total", _("Total"), Unit.FLAG),
        DRAFT,
    ]
    rows = [
        (capital.regime.key, *item, capital.regime.rules.draft)
        for capital in both
        for item in _items(valuation, capital)
    ]
    return table_of(_("Both regimes"), columns, rows)


def _items(
    valuation: Valuation, capital: Capital
) -> Iterator[tuple[str, float | None, bool, bool]]:
    margin, best = capital.risk_margins[valuation.params.risk_margin], valuation.best_estimate
    yield from ((charge.key, charge.amount, True, False) for charge in capital.scr.parts)
    yield "diversification", 0 - capital.scr.diversification, False, False
    yield "scr", capital.scr.amount, False, True
    yield "best_estimate", best, False, False
    yield "risk_margin", margin, False, False
    yield "technical_provisions", None if margin is None else best + margin, False, True


def charges(valuation: Valuation) -> Table:
    """A row for each surrender shock: the company bears the worst sum, not the sum of worsts."""
    rows = []
    for capital in (valuation.capital, valuation.compared):
        calibration = capital.regime.rules.life.fingerprint
        if capital is valuation.capital and valuation.params.catastrophe_method == "published":
            calibration += "-published"
        provisions = {
            "guaranteed": valuation.total("guaranteed"),
            "discretionary": valuation.total("discretionary"),
            "risk_margin": capital.risk_margins[valuation.params.risk_margin],
            "capital_at_risk": valuation.total("capital_at_risk"),
        }
        amounts = [
            *(("life", key, losses.sum()) for key, losses in capital.losses.items()),
            *((PROVISIONS, key, own) for key, own in provisions.items() if own is not None),
        ]
        rows += [(*amount, capital.regime.key, calibration) for amount in amounts]
    columns = [
        coded("module", _("Module"), MODULES),
        coded("risk", _("Risk"), RISKS),
        TableColumn("amount", _("Amount")),
        regime_column(valuation.capital.regime, valuation.compared.regime),
        TableColumn("calibration", _("Calibration"), Unit.TEXT),
    ]
    return table_of(_("Life charges"), columns, rows, kind="charges")
