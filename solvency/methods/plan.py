"""The projected accounts of a health product. Arrays have the shape (plan, year)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Flags, Floats

from .premium_reserve import deviation, lognormal_charge

YEARS_PAST_PLAN = 10
YEARS_OF_CLAIMS = 3
SEARCH_WIDTH, SEARCH_STEPS = 1e6, 42
"""A premium is sought from a millionth of the pure premium to a million times it."""


@dataclass(frozen=True)
class Terms:
    years: int
    new_business: float
    commission_rate: float
    expense_rate: float
    tax_rate: float
    investment_yield: float
    discount_rate: float
    margin_on_premiums: float
    margin_on_claims: float
    sigma_premium: float
    sigma_reserve: float
    multiplier: float
    lognormal: bool
    projected_reserves: bool

    @property
    def years_driven(self) -> int:
        return self.years + YEARS_PAST_PLAN * self.projected_reserves


@dataclass(frozen=True, eq=False)
class Drivers:
    """Over `Terms.years_driven`. Growth and lapses act from the second year."""

    growth: Floats
    lapse: Floats
    outstanding_share: Floats
    pure_premium: Floats
    volume: Floats | float = 1
    """Multiplies all new business. Shape (plan, 1)."""


@dataclass(frozen=True, eq=False)
class Book:
    """What does not depend on the premium."""

    terms: Terms
    new_business: Floats
    stock: Floats
    insured: Floats
    claims: Floats
    mean_claims: Floats
    outstanding: Floats
    reserve_volume: Floats


def project(terms: Terms, drivers: Drivers) -> Book:
    """N_t = N_{t−1}·(1 + growth), S_t = (S_{t−1} + N_{t−1})·(1 − lapse), insured = S_t + N_t/2."""
    new, stock = np.zeros_like(drivers.growth), np.zeros_like(drivers.growth)
    new[:, :1] = terms.new_business * drivers.volume
    for t in range(1, terms.years_driven):
        new[:, t] = new[:, t - 1] * (1 + drivers.growth[:, t])
        stock[:, t] = (stock[:, t - 1] + new[:, t - 1]) * (1 - drivers.lapse[:, t])
    insured = stock + new / 2
    claims = insured * drivers.pure_premium
    outstanding = reserves = claims * drivers.outstanding_share
    if terms.projected_reserves:
        discount = (1 + terms.discount_rate) ** -np.arange(1.0, YEARS_PAST_PLAN + 2)
        windows = np.lib.stride_tricks.sliding_window_view(outstanding, len(discount), axis=1)
        reserves = windows @ discount
    recent = [claims[:, max(0, t + 1 - YEARS_OF_CLAIMS) : t + 1] for t in range(terms.years)]
    mean_claims = np.column_stack([years.mean(axis=1) for years in recent])
    lines = new, stock, insured, claims, mean_claims, outstanding, reserves
    return Book(terms, *(np.ascontiguousarray(line[:, : terms.years]) for line in lines))


@dataclass(frozen=True, eq=False)
class Accounts:
    premiums: Floats
    commissions: Floats
    expenses: Floats
    technical_result: Floats
    solvency_margin: Floats
    investment_income: Floats
    tax: Floats
    net_result: Floats
    scr: Floats

    @property
    def return_on_scr(self) -> Floats:
        """Σ net result / Σ SCR, for each plan."""
        return self.net_result.sum(axis=1) / self.scr.sum(axis=1)


def accounts(book: Book, premium: Floats | float) -> Accounts:
    """`premium` is one for all the plans, or one for each."""
    terms = book.terms
    premiums = book.insured * np.reshape(premium, (-1, 1))
    commissions = terms.commission_rate * premiums
    expenses = terms.expense_rate * (premiums - commissions)
    technical = premiums - commissions - expenses - book.claims
    margin = np.maximum(
        terms.margin_on_premiums * premiums, terms.margin_on_claims * book.mean_claims
    )
    income = terms.investment_yield * (book.outstanding + margin)
    tax = terms.tax_rate * np.maximum(technical + income, 0)
    spread = deviation(terms.sigma_premium * premiums, terms.sigma_reserve * book.reserve_volume)
    scr = (
        lognormal_charge(spread, premiums + book.reserve_volume)
        if terms.lognormal
        else terms.multiplier * spread
    )
    net = technical + income - tax
    return Accounts(premiums, commissions, expenses, technical, margin, income, tax, net, scr)


def required_premiums(book: Book, target: float, pure_premium: float) -> Floats:
    """For each plan, the premium whose return on SCR is `target`. Infinite where none is."""
    start = np.full(len(book.insured), pure_premium)
    return _lowest(lambda premium: accounts(book, premium).return_on_scr >= target, start)


def premium_for_mean_return(book: Book, target: float, pure_premium: float) -> float:
    """The one premium at which the plans' returns are `target` on average."""

    def meets(premium: Floats) -> Flags:
        return accounts(book, premium).return_on_scr.mean(keepdims=True) >= target

    return float(_lowest(meets, np.array([pure_premium]))[0])


def highest_return(book: Book, pure_premium: float) -> float:
    """The SCR grows with the premium, so the return levels off."""
    return float(accounts(book, pure_premium * SEARCH_WIDTH).return_on_scr.mean())


def _lowest(meets: Callable[[Floats], Flags], start: Floats) -> Floats:
    """Bisection on the logarithm: the return rises with the premium."""
    low, high = start / SEARCH_WIDTH, start * SEARCH_WIDTH
    reachable = meets(high)
    for _step in range(SEARCH_STEPS):
        middle = np.sqrt(low * high)
        met = meets(middle)
        low, high = np.where(met, low, middle), np.where(met, middle, high)
    return np.where(reachable, high, np.inf)


def generations(new_business: Floats, lapse: float) -> Floats:
    """The insured of one plan, shape (year, generation). A generation starts with half a year."""
    age = np.subtract.outer(*[np.arange(len(new_business))] * 2)
    return new_business * np.select([age > 0, age == 0], [(1 - lapse) ** abs(age), 0.5], 0)
