import pytest


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1234.5", 1234.5),
        ("1234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1\xa0234\u202f567,89", 1234567.89),
        ("1\u2009234", 1234),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1.234.567", 1234567),
        ("1'234.5", 1234.5),
        ("0.024", 0.024),
        ("-0,024", -0.024),
        ("1234.567", 1234.567),
        (",5", 0.5),
        ("+5", 5),
        ("(1 234,50)", -1234.5),
        ("12,5-", -12.5),
        ("−12.5", -12.5),
        ("1 234,50 €", 1234.5),
        ("-$1,234.50", -1234.5),
        ("(12,50 DH)", -12.5),
        ("MAD 12", 12),
        ("12,5 د.م.", 12.5),
        ("١٢٣", 123),
        ("1,5E+03", 1500),
        ("-2e-3", -0.002),
        ("0.30000000000000004", 0.30000000000000004),
        (" 7 ", 7),
        *[(mark, None) for mark in ("", ".", "-", " - € ", "NA")],
    ],
)
def test_spellings_of_an_amount(read_cells, cell, value):
    assert read_cells("amount", cell, "1")["x"] == [value, 1]


@pytest.mark.parametrize(
    "cell",
    ["NaN", "inf", "1e999", "#REF!", "#N/A", "12 34", "1,23,4", "5%", "12 k€", "--5", "1-2", "EUR"],
)
def test_what_is_no_amount_is_rejected(read_cells, cell):
    outcome = read_cells("amount", "1", cell)
    assert outcome.asked == ("needs_mapping", "rejected_rows", "accept_rejected_rows")
    assert f'Row 3, column "x": {cell} is not a number.' in outcome.messages


def test_integers_take_a_zero_fraction_only(read_cells):
    outcome = read_cells("integer", "12.0", "", "12.5", accept_rejected_rows=True)
    assert outcome["x"] == [12, None]
    assert outcome.frame["x"].dtype == "Int64"
    assert outcome.rejected == {4: "not_whole"}


@pytest.mark.parametrize(("cell", "separator"), [("1.234", ";"), ("1,234", ";"), ("1,234", "\t")])
def test_three_digits_after_a_lone_mark_are_a_question(read_cells, cell, separator):
    outcome = read_cells("amount", "950", cell, separator=separator)
    assert outcome.asked == ("needs_mapping", "unsure_decimal", "formats.x.decimal")
    assert f'Row 3, column "x": {cell}' in outcome.messages
    mark, other = cell[1], ".,".replace(cell[1], "")
    assert read_cells("amount", cell, separator=separator, decimal=mark)["x"] == [1.234]
    by_column = {"x": {"decimal": other}}
    assert read_cells("amount", cell, separator=separator, formats=by_column)["x"] == [1234]


def test_the_separator_settles_the_usual_dialects(read_cells):
    english = read_cells("amount", "1.234", separator=",")
    assert (english["x"], english.warnings) == ([1.234], [])
    french = read_cells("number", "1,234", separator=";")
    assert (french["x"], french.notes) == ([1.234], ["assumed_decimals"])
    grouped = read_cells("amount", "1,234", separator=",")
    assert (grouped["x"], grouped.warnings) == ([1234], ["assumed_thousands"])
    assert read_cells("amount", "1,234", separator=",", name="montant").asked[1] == "unsure_decimal"


@pytest.mark.parametrize(
    ("hint", "value"),
    [
        ("0.024", 1.234),
        ("1234.567", 1.234),
        ("12 345", 1.234),
        ("9.999,5", 1234),
        ("1.000.000", 1234),
    ],
)
def test_one_cell_settles_its_column(read_cells, hint, value):
    assert read_cells("amount", "1.234", hint)["x"][0] == value


def test_other_columns_settle_a_column(read):
    outcome = read("exposure;claim_count;claim_amount\n0,5;1;1.234", "experience")
    assert (outcome["claim_amount"], outcome.warnings) == ([1234], ["assumed_thousands"])


def test_other_columns_against_the_separator_are_a_question(read):
    outcome = read('exposure,claim_count,claim_amount\n"0,5",1,1.234', "experience")
    assert outcome.asked[1:] == ("unsure_decimal", "formats.claim_amount.decimal")


@pytest.mark.parametrize("cells", [("1,5", "2.5"), ("1,5", "1.234"), ("1.234", "1,234")])
def test_mixed_conventions_are_a_question(read_cells, cells):
    assert read_cells("amount", *cells).asked == (
        "needs_mapping",
        "mixed_decimals",
        "formats.x.decimal",
    )


def test_a_chosen_mark_rejects_the_other_convention(read_cells):
    assert read_cells("amount", "1,5", "2.5", decimal=",").rejected == {3: "not_a_number"}


def test_evidence_in_the_last_block_applies_to_the_first(read_cells, small_blocks):
    outcome = read_cells("amount", *["1.234"] * 300, "1.234,5", separator=",")
    assert outcome["x"] == [1234] * 300 + [1234.5]
    assert outcome.reading.report.rows_read == 301


def test_mixed_currencies_and_words_for_empty_are_flagged(read_cells):
    assert read_cells("amount", "1 €", "2 DH", "n/a").warnings == [
        "empty_words",
        "mixed_currencies",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "maturité;taux\n1;2,970 %\n2;-0,5%",
        "maturité;taux (%)\n1;2,970\n2;-0,5",
        "maturité;taux\nans;%\n1;2,970\n2;-0,5",
        "maturity,rate\n1,0.0297\n2,-0.005",
    ],
)
def test_rates_come_as_decimals(read, text):
    assert read(text, "curve")["rate"] == [0.0297, -0.005]


@pytest.mark.parametrize(
    "text",
    [
        "maturity,rate\n1,2.4\n2,2.55",
        "maturity,rate\n1,0.24\n2,0.45",
        "maturity,rate\n1,-0.2\n2,0.05",
        "maturity,rate (%)\n1,0.024\n2,0.0255",
        "maturity,rate\n1,2.4%\n2,0.2",
    ],
)
def test_a_doubtful_percent_scale_is_a_question(read, text):
    state, _code, setting = read(text, "curve").asked
    assert (state, setting) == ("needs_mapping", "formats.rate.percent")


def test_the_percent_question_has_two_answers(read):
    text = "maturity,rate\n1,0.24\n2,0.45"
    assert read(text, "curve", formats={"rate": {"percent": True}})["rate"] == [0.0024, 0.0045]
    assert read(text, "curve", formats={"rate": {"percent": False}})["rate"] == [0.24, 0.45]


def test_bounds(read):
    outcome = read("maturity,rate\n-1,0.02\n1,0.02\n201,0.02", "curve")
    assert outcome.rejected == {2: "too_low", 4: "too_high"}
    assert "201 is above the maximum of 200." in outcome.messages


def test_a_row_without_claims_keeps_its_exposure(read):
    text = "exposure;claim_count;claim_amount\n1;.;.\n2;0;\n3;-;0\n4;1;.\n5;;9\n6;x;\n7;1;9"
    outcome = read(text, "experience", accept_rejected_rows=True)
    assert (outcome["exposure"], outcome["claim_amount"]) == ([1, 2, 3, 7], [0, 0, 0, 9])
    assert outcome.rejected == {5: "empty_cell", 6: "empty_cell", 7: "not_a_number"}
    assert "empty_as_zero" in outcome.warnings


def test_durations_may_carry_their_unit(read):
    text = "maturity;rate\n6M;2%\n1Y;2%\n1,5 an;2%\n18 mois;2%\n10 ans;2%\n20;2%\n2W;2%"
    outcome = read(text, "curve", accept_rejected_rows=True)
    assert outcome["maturity"] == [0.5, 1, 1.5, 1.5, 10, 20]
    assert outcome.rejected == {8: "not_a_number"}
