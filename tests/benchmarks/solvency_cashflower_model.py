"""The central projection as a cashflower model. `life_valuation` provides the module `input`."""

import numpy as np
from cashflower import variable
from input import contract, discount, policy, table

YEARS = np.arange(1, len(discount) + 1)


def rate(basis, cause):
    """In the last year, everything matures."""
    ages, seniorities = (int(policy.get(name)) + YEARS for name in ("age", "seniority"))
    rates = table.rates[basis, cause]
    own = rates[np.minimum(ages, len(rates) - 1), np.minimum(seniorities, rates.shape[1] - 1)]
    own[-1] = cause == 2
    return own


def opening(leaving):
    return np.concatenate([[1], np.cumprod(1 - leaving[:-1])])


@variable(array=True)
def surrender_rate():
    return rate(0, 0)


@variable(array=True)
def amount_rate():
    return surrender_rate() + rate(0, 1) + rate(0, 2)


@variable(array=True)
def death_rate():
    return rate(1, 1)


@variable(array=True)
def count_rate():
    return rate(1, 0) + death_rate() + rate(1, 2)


@variable(array=True)
def credited_reserve():
    return policy.get("reserve") * (1 + contract.guaranteed_rate) ** YEARS * opening(amount_rate())


@variable(array=True)
def opening_count():
    return policy.get("count") * opening(count_rate())


@variable(array=True)
def outflow():
    penalty = contract.surrender_penalty * (policy.get("seniority") + YEARS < 10)
    reserves = credited_reserve() * (amount_rate() - surrender_rate() * penalty)
    return reserves + opening_count() * death_rate() * policy.get("death_benefit")


@variable(array=True)
def present_value():
    return (outflow() + opening_count() * (1 - count_rate()) * contract.unit_expense) * discount
