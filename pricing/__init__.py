"""Tariffs from claims experience."""

from actuarial_site.core.messages import _

LABEL = _("Pricing")
