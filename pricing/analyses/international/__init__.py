"""A hospital cover abroad, priced from claims at home and foreign price lists."""

from actuarial_site.core.analysis import Analysis, Slot, Topic
from actuarial_site.core.messages import _
from pricing.census.preparation import CENSUS_SLOTS

from .compute import compute
from .dashboard import dashboard
from .params import InternationalParams
from .quotes import QUOTING
from .sales import handovers

ANALYSIS = Analysis(
    key="pricing.international",
    label=_("International hospital cover"),
    description=_(
        "The tariff of a cover abroad by product, age band and deductible, from your claims at "
        "home and foreign price lists."
    ),
    slots=(
        Slot(
            "zone_costs",
            "zone_costs",
            _("Costs by zone"),
            help=_("The price of each benefit in each zone abroad."),
        ),
        Slot(
            "age_bands",
            "age_bands",
            _("Claims by age band"),
            help=_("Hospital claims at home. They can also be derived from the inputs below."),
            required=False,
        ),
        Slot(
            "experience",
            "experience",
            _("Claims experience"),
            help=_("With a column of ages or of age bands."),
            required=False,
        ),
        *CENSUS_SLOTS,
    ),
    either=(("age_bands",), ("experience",), ("insured", "claims")),
    params=InternationalParams,
    compute=compute,
    dashboard=dashboard,
    topic=Topic.TARIFFS,
    handovers=handovers,
    quoting=QUOTING,
)
