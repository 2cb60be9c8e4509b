"""What the user chooses."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from solvency.methods.zero_rates import HIGHEST_ALPHA

LONGEST_MATURITY = 200


# fmt: off
class YieldCurveParams(Params):
    extrapolation: Annotated[Literal["flat", "smith_wilson"], Ask(
        _("Extrapolation"), _("Past the last maturity."),
        choices={"flat": _("Flat"), "smith_wilson": _("Smith-Wilson")},
    )] = "flat"
    ultimate_forward_rate: Annotated[float | None, Field(ge=-0.02, le=0.2), Ask(
        _("Ultimate forward rate"), _("For Smith-Wilson. Your supervisor sets it."), Unit.RATE,
    )] = None
    horizon: Annotated[int, Field(ge=1, le=LONGEST_MATURITY), Ask(
        _("Horizon"), _("The last maturity of the result, in years."), Unit.INDEX,
    )] = 120
    last_liquid_point: Annotated[float | None, Field(gt=0, le=LONGEST_MATURITY), Ask(
        _("Last liquid point"), _("Longer rates are left out. Empty keeps them all."), Unit.YEARS,
        advanced=True,
    )] = None
    alpha: Annotated[float | None, Field(ge=0.01, le=HIGHEST_ALPHA), Ask(
        _("Alpha"), _("Smith-Wilson's speed. Empty finds it from the convergence point."),
        advanced=True,
    )] = None
    convergence_point: Annotated[float | None, Field(gt=1, le=500), Ask(
        _("Convergence point"),
        _("Empty means 40 years after the last liquid point, and 60 at least."), Unit.YEARS,
        advanced=True,
    )] = None
    # fmt: on

    @model_validator(mode="after")
    def _smith_wilson_has_its_rate(self) -> Self:
        if self.extrapolation == "smith_wilson" and self.ultimate_forward_rate is None:
            template = _("Smith-Wilson needs the ultimate forward rate (ultimate_forward_rate).")
            raise InputError("no_ultimate_rate", template).at("params.ultimate_forward_rate")
        return self
