"""The covariance of the stochastic plan's relative errors, entered or estimated."""

import numpy as np

from actuarial_site.core.correlations import ROUNDING
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.maths.arrays import Floats
from solvency.methods.plan_scenarios import FIRST_FREQUENCY, RANDOM, Central, scenario_covariance

from .params import Stochastic

LARGEST_VOLATILITY = 3


def covariance_of(choices: Stochastic, central: Central) -> Floats:
    try:
        return _estimated(choices, central) if choices.scenarios else _entered(choices, central)
    except InputError as error:
        name = "scenarios" if choices.scenarios else "correlations"
        raise error.at(f"params.stochastic.{name}") from None


def _entered(choices: Stochastic, central: Central) -> Floats:
    if sorted(choices.correlations.names) != sorted(RANDOM):
        template = _("The correlations must be those of: {names}.")
        raise InputError("correlation_names", template, names=", ".join(RANDOM))
    names = [*RANDOM[:FIRST_FREQUENCY], *["frequency"] * len(central.frequencies)]
    places = [choices.correlations.names.index(name) for name in names]
    correlations = choices.correlations.matrix[np.ix_(places, places)]
    correlations[FIRST_FREQUENCY:, FIRST_FREQUENCY:] = choices.between_lines
    np.fill_diagonal(correlations, 1)
    if np.linalg.eigvalsh(correlations)[0] < -ROUNDING:
        raise InputError(
            "correlation_not_positive",
            _(
                "The correlation between lines of claims contradicts the others. Raise it, or "
                "bring the correlations of the frequency closer to 0."
            ),
        )
    volatilities = np.array([getattr(choices, name) for name in names], dtype=float)
    return correlations * np.outer(volatilities, volatilities)


def _estimated(choices: Stochastic, central: Central) -> Floats:
    if len(choices.scenarios) < 2:
        raise InputError("one_scenario", _("A covariance needs two expert scenarios at least."))
    for scenario in choices.scenarios:
        if len(scenario.frequencies) != len(central.frequencies):
            raise InputError(
                "scenario_frequencies",
                _('Scenario "{name}" needs one frequency for each line of claims: {lines} in all.'),
                name=scenario.name,
                lines=len(central.frequencies),
            )
    values = np.array(
        [
            [each.growth_rate, each.lapse_rate, each.outstanding_share, *each.frequencies]
            for each in choices.scenarios
        ]
    )
    if (values.std(axis=0) > LARGEST_VOLATILITY * abs(central.random_values) + ROUNDING).any():
        raise InputError(
            "scenarios_too_wide",
            _(
                "The scenarios vary an assumption by over {limit} times its central value, which "
                "a relative error cannot describe. Check their units, and that value."
            ),
            limit=LARGEST_VOLATILITY,
        )
    return scenario_covariance(values, central.random_values)
