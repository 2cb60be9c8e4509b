"""The sets of regulatory values that pricing's analyses choose from."""

from actuarial_site.core.messages import _
from actuarial_site.core.parameter_sets import SetFamily
from pricing.minimum_wages import FAMILY, MinimumWages, built_in

SET_FAMILIES = (SetFamily(FAMILY, _("Minimum wages"), MinimumWages, built_in),)
