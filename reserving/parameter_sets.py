"""The built-in sets of legal numbers. An administrator copies one to follow a reform."""

import tomllib
from collections.abc import Mapping
from functools import cache
from importlib.resources import files

from actuarial_site.core.messages import _
from actuarial_site.core.parameter_sets import ParameterSet, SetFamily

from .rules import ClaimsRules, InjuryLaw


def _family(key: str, label: str, model: type[ParameterSet], **titles: str) -> SetFamily:
    @cache
    def built_in() -> Mapping[str, ParameterSet]:
        folder = files("reserving.rules")
        return {
            name: model(title=title, **tomllib.loads((folder / f"{name}.toml").read_text("utf-8")))
            for name, title in titles.items()
        }

    return SetFamily(key, label, model, built_in)


SET_FAMILIES = (
    _family(
        "claims_rules",
        _("Rules for regulatory reserves"),
        ClaimsRules,
        morocco_2014=_("Morocco, as applied at the end of 2014"),
    ),
    _family(
        "injury_law",
        _("Work-injury laws"),
        InjuryLaw,
        former_law=_("Morocco, before law 18-12"),
        law_18_12=_("Morocco, law 18-12"),
    ),
)
