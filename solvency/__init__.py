"""Best estimates, risk margins and capital requirements."""

from actuarial_site.core.messages import _

LABEL = _("Solvency")
