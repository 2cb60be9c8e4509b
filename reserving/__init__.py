"""Claims reserves from run-off triangles."""

from actuarial_site.core.messages import _

LABEL = _("Reserving")
