"""The choices of a regulatory evaluation."""

from typing import Annotated, Literal

from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from reserving.rules import ClaimsRules
from reserving.triangles.valuation_date import ValuationDate


class RegulatoryParams(Params):
    top_up: Annotated[
        Literal["total", "by_origin"],
        Ask(
            _("Reserve retained"),
            _("Both are shown. Check which one the rule in force requires."),
            choices={
                "total": _("The largest of the three totals"),
                "by_origin": _("The largest of the three for each origin"),
            },
        ),
    ] = "total"
    segment: Annotated[
        str,
        Ask(
            _("Segment"),
            _("Only if the files hold several: each is evaluated in a run of its own."),
            suggests=(("paid", "transactions"), "segment"),
        ),
    ] = ""
    prior_in_factors: Annotated[
        bool,
        Ask(
            _("Pooled older years count in the factors"),
            _("For the late claims. It matches a published convention, and usually lowers them."),
            advanced=True,
        ),
    ] = False
    cumulative: Annotated[
        bool,
        Ask(_("Values are cumulative"), _("In both triangles."), advanced=True),
    ] = True
    valuation_date: ValuationDate = ""
    rules: Annotated[str, Ask(_("Rules"), advanced=True, set_of="claims_rules")] = "morocco_2014"
    rules_values: Annotated[ClaimsRules | None, Ask(_("Rules"), values_of="rules")] = None
