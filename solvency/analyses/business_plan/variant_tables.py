"""The tables of the shocked and random plans."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from actuarial_site.core.messages import Text, _, phrase
from actuarial_site.core.results import Table, TableColumn, Unit
from solvency.methods.plan_scenarios import FIRST_FREQUENCY, RANDOM
from solvency.tabulating import YEAR, coded, table_of

from .figures import reached
from .params import DRIVERS
from .study import Draws, Simulation, Study

BINS = 40
QUANTILES = {
    "median": (0.5, _("Median")),
    "q05": (0.05, _("5% quantile")),
    "q25": (0.25, _("25% quantile")),
    "q75": (0.75, _("75% quantile")),
    "q95": (0.95, _("95% quantile")),
}
FANS = {"net_result": _("Net result"), "premiums": _("Premiums"), "scr": _("SCR")}
RETURN = TableColumn("return_on_scr", _("Return on SCR"), Unit.RATE)
REQUIRED = TableColumn("required_premium", _("Required premium"), Unit.PRICE)


def variant_tables(study: Study) -> Iterator[tuple[str, Table]]:
    yield "required_premiums", _required_premiums(study)
    if study.params.shocks:
        yield "shocks", _named_shocks(study)
    if study.stress:
        yield "tornado", _tornado(study)
        yield "stress_returns", _histogram(_("Returns under stress"), study.stress)
    if study.simulation:
        yield "fan", _fan(study, study.simulation.draws)
        yield "stochastic_returns", _histogram(_("Simulated returns"), study.simulation.draws)
        yield "covariance", _covariance(study, study.simulation)


def _required_premiums(study: Study) -> Table:
    level, premium = study.params.confidence, study.params.premium
    labels: dict[str, Text] = {
        "central": _("Central plan"),
        "stochastic_mean": _("Stochastic, on average"),
        "stochastic_prudent": phrase(_("Stochastic, at {level:.1%}"), level=level),
        "stress_mean": _("Stress, on average"),
        "stress_prudent": phrase(_("Stress, at {level:.1%}"), level=level),
    }
    found = {"central": study.base.required[0]}
    for name, draws in study.draws.items():
        found |= {f"{name}_mean": draws.on_average, f"{name}_prudent": draws.at_confidence}
    columns = [
        coded("basis", _("Basis"), labels),
        REQUIRED,
        TableColumn("change", _("Against the premium"), Unit.RATE),
    ]
    rows = [(key, reached(own), reached(own / premium - 1)) for key, own in found.items()]
    return table_of(_("Required premiums"), columns, rows)


def _named_shocks(study: Study) -> Table:
    own = study.named.accounts
    frame = pd.DataFrame([shock.model_dump() for shock in study.params.shocks]).assign(
        net_result=own.net_result.sum(axis=1),
        return_on_scr=own.return_on_scr,
        required_premium=np.where(np.isinf(study.named.required), np.nan, study.named.required),
    )
    columns = [
        TableColumn("name", _("Shock"), Unit.TEXT),
        *(TableColumn(name, label, Unit.RATE) for name, label in DRIVERS.items()),
        TableColumn("net_result", _("Net result")),
        RETURN,
        REQUIRED,
    ]
    return Table(_("Named shocks"), columns, frame)


def _tornado(study: Study) -> Table:
    """The widest swing first."""
    changes = study.at_bounds.accounts.return_on_scr - study.base.accounts.return_on_scr
    results = study.at_bounds.accounts.net_result.sum(axis=1) - study.base.accounts.net_result.sum()
    columns = [
        TableColumn("low", _("Lowest change"), Unit.RATE),
        TableColumn("high", _("Highest change"), Unit.RATE),
        TableColumn("effect_low", _("Effect of the lowest"), Unit.RATE),
        TableColumn("effect_high", _("Effect of the highest"), Unit.RATE),
        TableColumn("result_low", _("At the lowest")),
        TableColumn("result_high", _("At the highest")),
        TableColumn("premium_low", _("Required at the lowest"), Unit.PRICE),
        TableColumn("premium_high", _("Required at the highest"), Unit.PRICE),
    ]
    pairs = (each.reshape(-1, 2) for each in (changes, results, study.at_bounds.required))
    rows: list[tuple[Any, ...]] = [
        (bounds.driver, bounds.low, bounds.high, *returns, *net, *map(reached, premiums))
        for bounds, returns, net, premiums in zip(study.params.stress_bounds, *pairs, strict=True)
    ]
    rows.sort(key=lambda row: (-round(abs(row[4] - row[3]), 9), -abs(row[6] - row[5])))
    driver = coded("driver", _("Assumption"), {row[0]: DRIVERS[row[0]] for row in rows})
    return table_of(_("Effect of each assumption"), [driver, *columns], rows)


def _histogram(label: str, draws: Draws) -> Table:
    returns = draws.plans.accounts.return_on_scr
    low, high = returns.min(), returns.max()
    room = 1e-6 * max(1, abs(low), abs(high))
    counts, edges = np.histogram(returns, BINS, (low - room, high + room))
    columns = [RETURN, TableColumn("share", _("Share of the plans"), Unit.RATE)]
    middles = (edges[1:] + edges[:-1]) / 2
    return table_of(label, columns, zip(middles, counts / len(returns), strict=True))


def _fan(study: Study, draws: Draws) -> Table:
    own, levels = draws.plans.accounts, [level for level, _label in QUANTILES.values()]
    frames = [
        pd.DataFrame(np.quantile(getattr(own, line), levels, axis=0).T, columns=list(QUANTILES))
        .assign(line=line, year=study.years, mean=getattr(own, line).mean(axis=0))
        .assign(chance_of_loss=(own.net_result < 0).mean(axis=0))
        for line in FANS
    ]
    columns = [
        coded("line", _("Line"), FANS),
        YEAR,
        TableColumn("mean", _("Mean")),
        *(TableColumn(name, label) for name, (_level, label) in QUANTILES.items()),
        TableColumn("chance_of_loss", _("Chance of a loss in the year"), Unit.RATE),
    ]
    return Table(_("Simulated years"), columns, pd.concat(frames))


def _covariance(study: Study, simulation: Simulation) -> Table:
    labels: dict[str, Text] = {name: DRIVERS[name] for name in RANDOM[:FIRST_FREQUENCY]}
    for place, line in enumerate(study.params.claims, 1):
        labels[f"frequency_{place}"] = phrase(_("Frequency: {line}"), line=line.name)
    matrix = simulation.covariance
    volatility = np.sqrt(matrix.diagonal())
    scale = np.outer(volatility, volatility)
    correlation = np.divide(matrix, scale, out=np.zeros_like(matrix), where=scale > 1e-15)
    columns = [
        coded("one", _("Assumption"), labels),
        coded("other", _("With"), labels),
        TableColumn("covariance", _("Covariance"), Unit.FACTOR),
        TableColumn("correlation", _("Correlation"), Unit.NUMBER),
        TableColumn("volatility", _("Volatility"), Unit.RATE),
        TableColumn("diagonal", _("With itself"), Unit.FLAG),
    ]
    rows = [
        (one, other, matrix[n, m], correlation[n, m], volatility[n], n == m)
        for n, one in enumerate(labels)
        for m, other in enumerate(labels)
    ]
    return table_of(_("Covariance of the relative errors"), columns, rows)
