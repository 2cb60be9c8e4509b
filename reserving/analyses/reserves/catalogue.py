"""The names of the reserving methods."""

from typing import Literal, TypeAlias

from actuarial_site.core.messages import Message, _, phrase

MethodKey: TypeAlias = Literal[
    "chain_ladder",
    "mack",
    "one_year",
    "bootstrap",
    "mack_bootstrap",
    "bornhuetter_ferguson",
    "benktander",
    "cape_cod",
    "london_chain",
    "london_pivot",
    "de_vylder",
    "glm_odp",
    "glm_gamma",
    "glm_inverse_gaussian",
    "glm_lognormal",
]

METHOD_LABELS = {
    "chain_ladder": _("Chain ladder"),
    "mack": _("Mack"),
    "one_year": _("One-year risk"),
    "bootstrap": _("Poisson bootstrap"),
    "mack_bootstrap": _("Mack bootstrap"),
    "bornhuetter_ferguson": _("Bornhuetter-Ferguson"),
    "benktander": _("Benktander"),
    "cape_cod": _("Cape Cod"),
    "london_chain": _("London Chain"),
    "london_pivot": _("London Pivot"),
    "de_vylder": _("De Vylder"),
    "glm_odp": _("Poisson GLM"),
    "glm_gamma": _("Gamma GLM"),
    "glm_inverse_gaussian": _("Inverse Gaussian GLM"),
    "glm_lognormal": _("Lognormal GLM"),
}

SIMULATED = ("bootstrap", "mack_bootstrap")
GLMS = ("glm_odp", "glm_gamma", "glm_inverse_gaussian", "glm_lognormal")
ON_MACK = ("mack", "one_year", "mack_bootstrap")
"""They follow the exclusions and the window, and are then scaled to the selected factors."""
ON_PREMIUMS = ("bornhuetter_ferguson", "benktander", "cape_cod")
ON_PATTERN = ("chain_ladder", *ON_PREMIUMS)
"""They take the selected factors and the tail as they are."""
ON_INCREMENTS = ("bootstrap", "de_vylder", *GLMS)
"""They fit every increment, whatever is done to the link ratios."""
TO_ULTIMATE = ("mack", "mack_bootstrap", "bootstrap", *GLMS)
"""Those with an error to ultimate. The first that is run gives the booked reserve's."""
WITH_ERROR = (*TO_ULTIMATE, "one_year")


def name_of(method: str) -> Message:
    return phrase(METHOD_LABELS[method])
