"""Value every claim under both laws, and add up the difference."""

from typing import Annotated, Literal

from actuarial_site.core.analysis import Inputs, Progress
from actuarial_site.core.messages import Message, _
from actuarial_site.core.params import Ask
from actuarial_site.core.results import Figure, Result, Unit
from reserving.annuity_basis import AnnuityBasis
from reserving.methods.injury_benefits import benefits
from reserving.rules import InjuryLaw

from .files import NOBODY, check_claims, doubts, link_dependants
from .tables import tabulate

OVERSPENT = 1.05
"""Benefits over the booked cost. A little above 1 is only another annuity tariff."""


class ReformParams(AnnuityBasis):
    old_law: Annotated[
        str,
        Ask(_("Former law"), _("The one that the costs were booked under."), set_of="injury_law"),
    ] = "former_law"
    old_law_values: Annotated[InjuryLaw | None, Ask(_("Former law"), values_of="old_law")] = None
    new_law: Annotated[str, Ask(_("New law"), set_of="injury_law")] = "law_18_12"
    new_law_values: Annotated[InjuryLaw | None, Ask(_("New law"), values_of="new_law")] = None
    spouse_share: Annotated[
        Literal["rises_with_age", "fixed"],
        Ask(
            _("A younger spouse's share"),
            _("The former law raises it at 60. Ignoring that overstates the reform's cost."),
            advanced=True,
            choices={
                "rises_with_age": _("Rises when the spouse reaches that age"),
                "fixed": _("Stays at that of today's age"),
            },
        ),
    ] = "rises_with_age"


def compute(inputs: Inputs, params: ReformParams, progress: Progress) -> Result:
    assert params.old_law_values
    assert params.new_law_values
    claims, tariff = inputs["claims"], params.tariff(inputs["mortality"])
    check_claims(claims, tariff.table)
    dependants = link_dependants(inputs.get("dependants", NOBODY), claims, tariff.table)

    progress(0.3, _("Valuing the claims"))
    old, new = (
        benefits(claims, dependants, law, tariff, params.spouse_share == "rises_with_age")
        for law in (params.old_law_values, params.new_law_values)
    )
    incurred = claims["incurred"].to_numpy(float)
    old_cost, change = incurred.sum(), (new - old).sum()
    warnings = [
        *tariff.table.doubts(),
        *doubts(claims, dependants, old.sum(axis=1) > OVERSPENT * incurred),
    ]
    if old_cost <= 0:
        warnings.append(
            Message("no_cost", _("The booked cost is zero, so there is no impact rate."))
        )
    figures = {
        "impact": Figure(change / old_cost if old_cost > 0 else None, _("Impact"), Unit.RATE),
        "difference": Figure(change, _("Extra cost")),
        "old_cost": Figure(old_cost, _("Cost under the former law")),
        "new_cost": Figure(old_cost + change, _("Cost under the new law")),
        "claims": Figure(len(claims), _("Claims"), Unit.COUNT),
    }
    progress(0.7, _("Building the tables"))
    return Result(figures, tabulate(claims, old, new), warnings)
