"""The parts that the pages of several analyses share."""

from actuarial_site.core.dashboard import Rows, Tab, Waterfall
from actuarial_site.core.messages import _

PREMIUM_BRIDGE = Waterfall(
    title=_("From pure to commercial premium"),
    table="bridge",
    step="step",
    value="amount",
    total="total",
    half=True,
)
CLEANING_TAB = Tab(
    "cleaning",
    _("Cleaning"),
    [
        Rows(
            title=_("Cleaning rules"),
            note=_('To change a treatment, run again and open "Cleaning".'),
            table="cleaning",
        ),
        Rows(
            title=_("Rows met by a rule"),
            note=_("The first 2,000 of each rule."),
            table="cleaned_rows",
        ),
    ],
)
