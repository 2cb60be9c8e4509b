"""A first look at a portfolio, before it is priced."""

from actuarial_site.core.analysis import Analysis
from actuarial_site.core.messages import _
from pricing.rating.choices import EITHER, SLOTS

from .compute import PortfolioParams, compute
from .dashboard import dashboard

ANALYSIS = Analysis(
    key="pricing.portfolio",
    label=_("Portfolio review"),
    description=_(
        "Cleans the files of insured persons and claims, then shows exposure, frequency and cost "
        "by factor and year, and how the factors go together."
    ),
    slots=SLOTS,
    params=PortfolioParams,
    compute=compute,
    dashboard=dashboard,
    either=EITHER,
)
