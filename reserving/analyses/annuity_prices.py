"""The capital value of an annuity of 1 a year, at each age."""

from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from actuarial_site.core.analysis import Analysis, Inputs, Progress
from actuarial_site.core.dashboard import Dashboard, Lines, Rows, Tab
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _, phrase
from actuarial_site.core.params import Ask
from actuarial_site.core.results import Figure, Result, Table, TableColumn, Unit
from reserving.annuity_basis import MORTALITY_SLOT, AnnuityBasis
from reserving.methods.annuities import Tariff

AGE = TableColumn("age", _("Age"), Unit.INDEX)
PRICES = (
    AGE,
    TableColumn("term", _("Years of payments"), Unit.COUNT),
    TableColumn("annuity", _("Yearly annuity, in arrears"), Unit.FACTOR),
    TableColumn("endowment", _("Pure endowment"), Unit.FACTOR),
    TableColumn("price", _("Price of 1 a year"), Unit.FACTOR),
    TableColumn("payable", _("Before the end age"), Unit.FLAG),
)
COMMUTATION = (
    AGE,
    TableColumn("lx", _("Survivors"), Unit.NUMBER),
    TableColumn("qx", _("Probability of death"), Unit.RATE),
    TableColumn("discounted", _("Discounted survivors, Dx"), Unit.NUMBER),
    TableColumn("summed", _("Sum of Dx from this age, Nx"), Unit.NUMBER),
    TableColumn("life_expectancy", _("Life expectancy"), Unit.YEARS),
)
USUAL_AGES = (20, 40, 60, 80)


class AnnuityParams(AnnuityBasis):
    end_age: Annotated[
        int | None,
        Field(ge=1, le=130),
        Ask(_("End age"), _("As for an orphan's annuity. Empty if it is for life."), Unit.INDEX),
    ] = None


def compute(inputs: Inputs, params: AnnuityParams, progress: Progress) -> Result:
    tariff = params.tariff(inputs["mortality"])
    ages, end = tariff.table.ages, params.end_age or np.inf
    if end <= ages[0]:
        template = _("The mortality table starts at age {age}. Choose a later end age.")
        raise InputError("end_before_table", template, age=ages[0]).at("params.end_age")
    terms = np.maximum(1.0, end - ages)
    prices = pd.DataFrame(
        {
            "age": ages,
            "term": terms if params.end_age else np.nan,
            "annuity": tariff.annuity(ages, terms),
            "endowment": tariff.endowment(ages, terms),
            "price": tariff.price(ages, terms),
            "payable": ages < end,
        }
    )
    payable = prices[prices["payable"]].set_index("age")["price"]
    shown = [age for age in USUAL_AGES if age in payable]
    if len(shown) < len(USUAL_AGES):
        shown = np.unique(np.linspace(ages[0], payable.index[-1], 5).astype(int)).tolist()
    label = _("Price of 1 a year at age {age}")
    for_life = ("term", "endowment") if params.end_age is None else ()
    return Result(
        {
            f"price.{age}": Figure(payable[age], phrase(label, age=age), Unit.FACTOR)
            for age in shown
        },
        {
            "prices": Table(_("Prices"), [c for c in PRICES if c.name not in for_life], prices),
            "commutation": Table(_("Commutation columns"), COMMUTATION, _commutation(tariff)),
        },
        list(tariff.table.doubts()) if end > ages[-1] else [],
    )


def _commutation(tariff: Tariff) -> pd.DataFrame:
    survivors = tariff.table.survivors
    return pd.DataFrame(
        {
            "age": tariff.table.ages,
            "lx": survivors,
            "qx": 1 - np.append(survivors[1:], 0) / survivors,
            "discounted": tariff.discounted,
            "summed": tariff.summed,
            "life_expectancy": survivors[::-1].cumsum()[::-1] / survivors - 0.5,
        }
    )


def dashboard(result: Result) -> Dashboard:
    payable = {"payable": True}
    prices = [
        Lines(title=_("Price by age"), table="prices", where=payable, x="age", y=["price"]),
        Rows(title=_("Prices"), table="prices", where=payable),
    ]
    table = [
        Lines(title=_("Survivors by age"), table="commutation", x="age", y=["lx"], half=True),
        Lines(
            title=_("Probability of death by age"),
            table="commutation",
            x="age",
            y=["qx"],
            log_y=True,
            half=True,
        ),
        Rows(title=_("Commutation columns"), table="commutation"),
    ]
    return Dashboard(
        list(result.figures),
        [Tab("prices", _("Prices"), prices), Tab("commutation", _("Mortality table"), table)],
        _(
            "The capital that pays 1 a year in arrears while the annuitant lives, loading "
            "included. Multiply it by the yearly annuity."
        ),
    )


ANALYSIS = Analysis(
    key="reserving.annuity_prices",
    label=_("Annuity prices"),
    description=_("The capital value of a life or temporary annuity at each age."),
    slots=(MORTALITY_SLOT,),
    params=AnnuityParams,
    compute=compute,
    dashboard=dashboard,
)
