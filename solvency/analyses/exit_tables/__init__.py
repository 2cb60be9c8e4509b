"""Surrender, death and maturity tables from the history of a portfolio."""

from actuarial_site.core.analysis import Analysis, Inputs, Progress, Slot
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Result

from . import fit_tables, history_tables, rate_tables
from .cleaning import Repairs, clean_exits, clean_policies
from .counting import Window, count_product, window_of, window_warnings
from .dashboard import dashboard
from .figures import choice_warnings, figures, repair_warnings, table_warnings
from .matching import History, match
from .params import ExitTablesParams
from .smoothing import SmoothedProduct, smooth_product


def compute(inputs: Inputs, params: ExitTablesParams, progress: Progress) -> Result:
    progress(0, _("Cleaning the history"))
    repairs = Repairs()
    policies = clean_policies(inputs["policies"], repairs)
    exits = clean_exits(inputs["exits"], policies["product"].cat.categories, repairs)
    history = match(policies, exits, params.keep_unmatched, repairs)
    window = window_of(history, params)

    products, earlier, left_out = _smooth(history, window, params, progress)

    progress(0.9, _("Building the tables"))
    yearly_mean = params.averaging == "yearly_mean"
    tables = {
        "exit_rates": rate_tables.exit_rates(products),
        "by_seniority": rate_tables.by_seniority(products, yearly_mean),
        "by_age": rate_tables.by_age(products, yearly_mean),
        "by_year": rate_tables.by_year(products, window.first),
        "totals": fit_tables.totals(products),
        "spikes": fit_tables.spikes(products, params),
        "stock": history_tables.stock(history),
        "exits_by_year": history_tables.exits(history),
    }
    if repairs.made:
        tables["repairs"] = history_tables.repairs(repairs)
    tables["fit"], tables["fit_by_seniority"] = fit_tables.fit_tables(products)
    if earlier:
        tested = rate_tables.backtest(earlier, window.last)
        tables["backtest"], tables["backtest_by_seniority"] = tested
    warnings = [
        *history.warnings,
        *repair_warnings(repairs),
        *window_warnings(window),
        *left_out,
        *table_warnings(tables),
        *choice_warnings(products, params),
    ]
    return Result(figures(tables, window), tables, warnings)


def _smooth(
    history: History, window: Window, params: ExitTablesParams, progress: Progress
) -> tuple[list[SmoothedProduct], list[SmoothedProduct], list[Message]]:
    """The products on all the years, and without the last one; and those that have no table."""
    names = history.policies["product"].cat.categories
    products, earlier, unexposed = [], [], []
    chosen = slice(window.first - window.first_counted, None)
    for place, name in enumerate(names):
        progress(0.2 + 0.7 * place / len(names), _("Smoothing the rates"))
        counted = count_product(name, history, window)
        if not counted or not (product := smooth_product(counted, chosen, params)):
            unexposed.append(name)
            continue
        products.append(product)
        if before := smooth_product(counted, slice(-1), params):
            earlier.append(before)
    message = Message(
        "products_without_exposure",
        _(
            "These products have no policy with a reserve in {first} to {last}, and so no table: "
            "{products}. Choose other years."
        ),
        first=window.first,
        last=window.last,
        products=", ".join(unexposed),
    )
    if not products:
        raise InputError(message.code, message.template, **message.arguments).at("inputs.policies")
    return products, earlier, [message] if unexposed else []


ANALYSIS = Analysis(
    key="solvency.exit_tables",
    label=_("Exit tables"),
    description=_(
        "Surrender, death and maturity rates by age and seniority, in amount and in count, from "
        "the history of a life portfolio."
    ),
    slots=(
        Slot("policies", "policies", _("Policies"), _("One row for each policy and year end.")),
        Slot("exits", "exits", _("Exits"), _("The payments of the same years.")),
    ),
    params=ExitTablesParams,
    compute=compute,
    dashboard=dashboard,
)
