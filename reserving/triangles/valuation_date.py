"""The parameter that cuts claim transactions at a month end."""

import calendar
from datetime import date, datetime
from typing import Annotated, TypeAlias

from pydantic import AfterValidator

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask

FORMATS = ("%Y-%m-%d", "%d/%m/%Y")

ValuationDate: TypeAlias = Annotated[
    str,
    AfterValidator(str.strip),
    Ask(
        _("Valuation date"),
        _(
            "For transactions: a month end, as 2025-12-31. Later ones are left out. By default, "
            "the end of the period of the last transaction."
        ),
        advanced=True,
    ),
]


def read_valuation_date(typed: str) -> date | None:
    if not typed:
        return None
    for pattern in FORMATS:
        try:
            day = datetime.strptime(typed, pattern).date()
        except ValueError:
            continue
        if day.day == calendar.monthrange(day.year, day.month)[1] and 1900 <= day.year <= 2200:
            return day
    template = _(
        'The valuation date must be the last day of a month, as 2025-12-31, not "{given}".'
    )
    raise InputError("not_a_month_end", template, given=typed[:60]).at("params.valuation_date")
