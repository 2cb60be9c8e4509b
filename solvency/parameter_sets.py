"""The sets of regulatory values that solvency's analyses choose from."""

from actuarial_site.core.messages import _
from actuarial_site.core.parameter_sets import SetFamily
from solvency.regimes import FAMILY, built_in
from solvency.regimes.rules import Regime

SET_FAMILIES = (SetFamily(FAMILY, _("Solvency regimes"), Regime, built_in),)
