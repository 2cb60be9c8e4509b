"""What a work-injury law grants, with each annuity at its capital value."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.maths.arrays import Flags, Floats, Integers
from reserving.rules import InjuryLaw

from .annuities import Tariff
from .triangle import ratio

RELATIONS = ("spouse", "divorced_spouse", "child", "full_orphan", "parent")
BENEFITS = ("daily_allowance", "disability_capital", "disability_annuity", *RELATIONS)


@dataclass(frozen=True, eq=False)
class Dependants:
    claim: Integers
    """The position of each one's claim."""
    relation: pd.Series
    status: pd.Series
    age: Integers
    alimony: Floats

    def are(self, relation: str) -> Flags:
        return (self.relation == relation).to_numpy(bool)

    def in_family(self, values: Floats | Flags) -> Floats:
        """For each dependant, the sum over those of the same claim."""
        return np.bincount(self.claim, values).astype(float)[self.claim]


def daily_wage(claims: pd.DataFrame, law: InjuryLaw) -> Floats:
    by_day = {
        "hourly": law.hours_by_day,
        "weekly": 1 / law.days_by_week,
        "monthly": 1 / law.days_by_month,
    }
    return (claims["wage"] * claims["wage_period"].map(by_day)).to_numpy(float)


def annual_wage(claims: pd.DataFrame, law: InjuryLaw) -> Floats:
    by_year = {
        "hourly": law.hours_by_year,
        "weekly": law.weeks_by_year,
        "monthly": law.months_by_year,
    }
    return (claims["wage"] * claims["wage_period"].map(by_year)).to_numpy(float)


def disability_share(rate: Floats, law: InjuryLaw) -> Floats:
    """Each band's slope, on the part of the disability rate that falls in it."""
    starts = np.array([band.start for band in law.disability_bands])
    slopes = np.array([band.slope for band in law.disability_bands])
    return np.clip(rate[:, None] - starts, 0, np.diff(starts, append=1)) @ slopes


def years_owed(dependants: Dependants, law: InjuryLaw) -> Floats:
    """Until a child's end age, and for life (infinite) to the others."""
    ends = {status: np.inf if age is None else age for status, age in law.end_ages}
    left = np.maximum(dependants.status.map(ends).to_numpy(float) - dependants.age, 0)
    return np.where(dependants.are("child") | dependants.are("full_orphan"), left, np.inf)


def wage_shares(dependants: Dependants, wage: Floats, law: InjuryLaw, spouse_age: Floats) -> Floats:
    """Each dependant's share of the annual wage, with the spouses taken at `spouse_age`."""
    owed, in_family = years_owed(dependants, law) > 0, dependants.in_family
    spouse, divorced, child, orphan, parent = (dependants.are(each) & owed for each in RELATIONS)

    def capped(shares: Floats, cap: float) -> Floats:
        return shares * np.minimum(1, ratio(cap, in_family(shares), 1))

    of_spouses = np.where(spouse_age >= law.older_spouse_age, law.older_spouses, law.spouses)
    children, listed = in_family(child).astype(int), len(law.children)
    of_children = np.array([0, *law.children])[np.minimum(children, listed)]
    of_children = of_children + law.further_child * np.maximum(children - listed, 0)
    shares = (
        spouse * ratio(of_spouses, in_family(spouse), 0)
        + capped(np.where(divorced, ratio(dependants.alimony, wage, 0), 0), law.divorced_cap)
        + child * ratio(of_children, children, 0)
        + orphan * law.full_orphan
        + capped(np.where(parent, law.parent, 0), law.parents_cap)
    )
    return capped(shares, law.dependants_cap)


def dependants_capital(
    dependants: Dependants, wage: Floats, law: InjuryLaw, tariff: Tariff, spouses_age: bool
) -> Floats:
    """Shares are set once, on the family as it is.

    If `spouses_age`, a younger spouse moves to the older one's share at that age, within the cap.
    """
    age, terms = dependants.age, years_owed(dependants, law)
    price = tariff.price(age, terms)
    shares = wage_shares(dependants, wage, law, age.astype(float))
    if not spouses_age:
        return wage * shares * price
    later = wage_shares(dependants, wage, law, np.full(len(age), np.inf))
    waiting = dependants.are("spouse") & (age < law.older_spouse_age)
    deferred = price - tariff.price(age, np.maximum(law.older_spouse_age - age, 0) * 1.0)
    return wage * (shares * price + waiting * (later - shares) * deferred)


def benefits(
    claims: pd.DataFrame, dependants: Dependants, law: InjuryLaw, tariff: Tariff, spouses_age: bool
) -> Floats:
    """A row for each claim, and a column for each of `BENEFITS`."""
    wage, rate = annual_wage(claims, law), claims["disability_rate"].fillna(0).to_numpy(float)
    allowance = law.allowance_share * daily_wage(claims, law) * claims["days_off"].fillna(0)
    age = claims["age"].where(rate > 0, tariff.table.ages[0]).to_numpy("int64")
    disability = wage * disability_share(rate, law) * tariff.price(age, np.full(len(age), np.inf))
    as_capital = (rate < law.capital_below) & (age >= law.adult_age)
    capital = dependants_capital(dependants, wage[dependants.claim], law, tariff, spouses_age)
    by_relation = (
        np.bincount(dependants.claim, capital * dependants.are(each), len(claims))
        for each in RELATIONS
    )
    return np.column_stack(
        [allowance, disability * as_capital, disability * ~as_capital, *by_relation]
    )
