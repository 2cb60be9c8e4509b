"""The parameters that price an annuity. The defaults are Morocco's legal basis."""

from typing import Annotated

import pandas as pd
from pydantic import Field

from actuarial_site.core.analysis import Slot
from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit

from .methods.annuities import LifeTable, Tariff

MORTALITY_SLOT = Slot(
    "mortality",
    "mortality",
    _("Mortality table"),
    _("Morocco's legal basis is the table PF 60-64."),
    money=False,
)


class AnnuityBasis(Params):
    interest_rate: Annotated[
        float, Field(ge=-0.05, le=0.3), Ask(_("Interest rate"), unit=Unit.RATE)
    ] = 0.035
    loading: Annotated[
        float, Field(ge=0, le=1), Ask(_("Loading"), _("For managing the annuity."), Unit.RATE)
    ] = 0.03
    payments_per_year: Annotated[
        int, Field(ge=1, le=365), Ask(_("Payments a year"), _("In arrears."), Unit.COUNT)
    ] = 4

    def tariff(self, mortality: pd.DataFrame) -> Tariff:
        table = LifeTable.from_frame(mortality)
        return Tariff(table, self.interest_rate, self.loading, self.payments_per_year)
