import json
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from actuarial_site.core.documents import cells_of, dump_summary, load_result, load_table, publish
from actuarial_site.core.languages import translator
from actuarial_site.core.messages import Message, phrase
from actuarial_site.core.names import find_name
from actuarial_site.core.results import Figure, Result, Table, TableColumn, Unit

NUMBERS = st.floats(allow_nan=False, allow_infinity=False)
CELLS = {
    Unit.TEXT: st.text(),
    Unit.FLAG: st.booleans(),
    Unit.INDEX: st.integers(-9999, 9999),
    Unit.AMOUNT: NUMBERS,
}
COLUMNS = [TableColumn(unit.value, phrase("A {unit}", unit=unit.value), unit) for unit in CELLS]


@given(
    st.lists(st.tuples(*(st.none() | cells for cells in CELLS.values()))),
    st.none() | NUMBERS,
    st.text(),
)
def test_a_result_is_stored_and_published_without_loss(rows, value, name):
    names = [column.name for column in COLUMNS]
    table = Table("Table", COLUMNS, pd.DataFrame(rows, columns=names, dtype=object))
    warning = Message("thin", "{name} has {count} claims.", name=name, count=np.int64(3))
    result = Result({"total": Figure(value, "Total")}, {"rows": table}, [warning])
    summary, cells = json.loads(
        json.dumps([dump_summary(result), cells_of(table.frame)], allow_nan=False)
    )
    loaded = load_table(summary["tables"][0], pd.DataFrame(cells, dtype=object))
    assert loaded.columns == COLUMNS
    assert publish(load_result(summary, {"rows": loaded})) == {
        "figures": {"total": value},
        "tables": {"rows": [dict(zip(names, row, strict=True)) for row in rows]},
        "warnings": [{"code": "thin", "message": f"{name} has 3 claims."}],
    }


@pytest.mark.parametrize("value", [math.nan, math.inf])
def test_a_figure_is_finite_or_none(value):
    with pytest.raises(ValueError, match="use None"):
        Figure(value, "Reserve")


def test_a_table_holds_no_infinity():
    with pytest.raises(ValueError, match="infinite"):
        Table("Table", COLUMNS[-1:], pd.DataFrame({"amount": [-math.inf]}))


def test_a_message_translates_its_own_words_only():
    words = {"{part} of {name}": "{part} de {name}", "Reserve": "Provision"}
    message = phrase("{part} of {name}", part=phrase("Reserve"), name="Reserve")
    assert message.render(lambda text: words.get(text, text)) == "Provision de Reserve"


def test_a_message_writes_its_numbers_as_the_reader_does():
    message = phrase("{a:,.1f}; {b:.1%}; {c}; {d}", a=12345.67, b=0.125, c=2024, d="1,5.2")
    assert message.render() == "12,345.7; 12.5%; 2024; 1,5.2"
    assert message.render(translator("fr")) == "12\xa0345,7; 12,5\xa0%; 2024; 1,5.2"


def test_a_name_is_found_only_when_it_is_the_only_one_alike():
    assert find_name("REGION ", ["âge", "Région"]) == "Région"
    assert find_name("A+", ["A+", "A-"]) == "A+"
    assert find_name("a", ["A+", "A-"]) is None
