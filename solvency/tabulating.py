"""Short ways to declare the columns and tables of a result."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from actuarial_site.core.messages import Text, _
from actuarial_site.core.results import Table, TableColumn, Unit

PRODUCT = TableColumn("product", _("Product"), Unit.TEXT)
YEAR = TableColumn("year", _("Year"), Unit.INDEX)
AGE = TableColumn("age", _("Age"), Unit.INDEX)
SENIORITY = TableColumn("seniority", _("Seniority"), Unit.INDEX)


def summed(name: str, label: Text, unit: Unit = Unit.AMOUNT) -> TableColumn:
    return TableColumn(name, label, unit, summed=True)


def coded(name: str, label: Text, levels: Mapping[str, Text]) -> TableColumn:
    return TableColumn(name, label, Unit.TEXT, levels=levels)


def table_of(
    label: Text, columns: Sequence[TableColumn], rows: Iterable[Sequence[Any]], kind: str = ""
) -> Table:
    frame = pd.DataFrame(list(rows), columns=[column.name for column in columns])
    return Table(label, columns, frame, kind)
