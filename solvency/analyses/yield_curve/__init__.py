"""A zero-coupon curve, from Treasury rates or from a shorter curve."""

from collections.abc import Iterator

import numpy as np

from actuarial_site.core.analysis import Analysis, Inputs, Progress, Slot
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Figure, Result, Unit
from actuarial_site.maths.arrays import Floats
from actuarial_site.maths.curve import Curve
from solvency.methods.zero_rates import CONVERGENCE_GAP, SmithWilson, converging_alpha, zero_rates

from .market import Market, from_curve, from_treasury
from .params import YieldCurveParams
from .presentation import curve_tables, dashboard

MAX_LIQUID_POINTS = 400
LOWEST_RATE = -0.11
YEARS_TO_CONVERGE, EARLIEST_CONVERGENCE = 40, 60
HEADLINE_RATES = {1: _("Rate at 1 year"), 10: _("Rate at 10 years"), 30: _("Rate at 30 years")}


def compute(inputs: Inputs, params: YieldCurveParams, progress: Progress) -> Result:
    progress(0, _("Building the curve"))
    market = _market(inputs)
    liquid = _liquid(market.zero, params.last_liquid_point)
    last = float(liquid.maturities[-1])
    times = np.union1d(np.arange(1.0, params.horizon + 1), liquid.maturities)
    times = times[times <= params.horizon]
    figures = {"last_liquid_point": Figure(last, _("Last liquid point"), Unit.YEARS)}
    warnings = list(market.warnings)

    if params.extrapolation == "flat" or params.ultimate_forward_rate is None:
        curve = Curve(times, liquid.zero_rates(times))
        warnings.extend(_unused_choices(params))
    else:
        point = params.convergence_point or max(last + YEARS_TO_CONVERGE, EARLIEST_CONVERGENCE)
        fit = _smith_wilson(liquid, params.ultimate_forward_rate, params.alpha, point)
        curve = _extrapolated(fit, times)
        figures |= {
            "ultimate_forward_rate": Figure(
                fit.ultimate_forward_rate, _("Ultimate forward rate"), Unit.RATE
            ),
            "alpha": Figure(fit.alpha, _("Alpha"), Unit.FACTOR),
            "convergence_point": Figure(point, _("Convergence point"), Unit.YEARS),
        }
        warnings.extend(_slow_convergence(fit, point))

    rates = {
        f"rate.{year}": Figure(float(curve.zero_rates(year)), label, Unit.RATE)
        for year, label in HEADLINE_RATES.items()
        if year <= params.horizon
    }
    return Result(rates | figures, curve_tables(curve, last, market), warnings)


def _market(inputs: Inputs) -> Market:
    if len(inputs) > 1:
        template = _("Give either Treasury rates or a zero-coupon curve, and not both.")
        raise InputError("two_curves", template).at("inputs")
    ((slot, frame),) = inputs.items()
    try:
        return from_curve(frame) if slot == "curve" else from_treasury(frame)
    except InputError as error:
        raise error.at(f"inputs.{slot}") from None


def _liquid(curve: Curve, last: float | None) -> Curve:
    kept = curve.maturities <= (last or np.inf)
    if not kept.any():
        template = _("The last liquid point is before the first maturity, {first:g}. Raise it.")
        raise InputError("nothing_liquid", template, first=curve.maturities[0]).at(
            "params.last_liquid_point"
        )
    return Curve(curve.maturities[kept], curve.rates[kept])


def _smith_wilson(liquid: Curve, ultimate: float, alpha: float | None, point: float) -> SmithWilson:
    if len(liquid.maturities) > MAX_LIQUID_POINTS:
        template = _("Smith-Wilson takes {limit} maturities at most. Keep one for each year.")
        raise InputError("too_many_points", template, limit=MAX_LIQUID_POINTS).at("inputs.curve")
    if point <= liquid.maturities[-1]:
        template = _("The convergence point must be after the last liquid point, {last:g} years.")
        raise InputError("early_convergence", template, last=liquid.maturities[-1]).at(
            "params.convergence_point"
        )
    alpha = alpha or converging_alpha(liquid, ultimate, point)
    if alpha is None:
        template = _(
            "No alpha up to 1 brings the forward rate to the ultimate one by {point:g} years. "
            "Choose a later convergence point."
        )
        raise InputError("no_convergence", template, point=point).at("params.convergence_point")
    return SmithWilson(liquid, ultimate, alpha)


def _extrapolated(fit: SmithWilson, times: Floats) -> Curve:
    factors = fit.discount_factors(times)
    possible = (factors > 0) & (factors < (1 + LOWEST_RATE) ** -times)
    if not possible.all():
        template = _(
            "Smith-Wilson gives an impossible discount factor from {year:g} years. Raise alpha, or "
            "choose an earlier last liquid point."
        )
        year = times[possible.argmin()]
        raise InputError("impossible_discount", template, year=year).at("params.alpha")
    return Curve(times, zero_rates(factors, times))


def _slow_convergence(fit: SmithWilson, point: float) -> Iterator[Message]:
    # A published alpha, applied to rounded rates, misses the tolerance by a hair.
    if fit.gap(point) > 2 * CONVERGENCE_GAP:
        yield Message(
            "slow_convergence",
            _(
                "With this alpha, the forward rate has not reached the ultimate one at {point:g} "
                "years. Leave alpha empty to find one that does."
            ),
            point=point,
        )


def _unused_choices(params: YieldCurveParams) -> Iterator[Message]:
    if {params.ultimate_forward_rate, params.alpha, params.convergence_point} != {None}:
        yield Message(
            "smith_wilson_unused",
            _("The extrapolation is flat, so the settings of Smith-Wilson are not used."),
        )


ANALYSIS = Analysis(
    key="solvency.yield_curve",
    label=_("Yield curve"),
    description=_(
        "Zero-coupon rates from Bank Al-Maghrib's Treasury rates or from a curve, extended flat or "
        "by Smith-Wilson."
    ),
    slots=(
        Slot(
            "treasury_rates",
            "treasury_rates",
            _("Treasury rates"),
            _("Bank Al-Maghrib's export, as it is."),
            required=False,
        ),
        Slot("curve", "curve", _("Zero-coupon curve"), _("To be extended."), required=False),
    ),
    either=(("treasury_rates",), ("curve",)),
    params=YieldCurveParams,
    compute=compute,
    dashboard=dashboard,
)
