import pytest

from actuarial_site.core import registry
from actuarial_site.intake.headers import Matcher

EXPERIENCE = "exposure,claim_count,claim_amount"
EXITS = "NumContrat;Produit;Année Règlement;Type Prestation;Montant;Age;Date effet\n"


@pytest.mark.parametrize(
    ("kind", "header", "name"),
    [
        ("policies", "N° de Police", "policy_id"),
        ("policies", "DT_EFFET", "effective_date"),
        ("policies", "DateDeNaissance", "birth_date"),
        ("policies", "Date d’effet (jj/mm/aaaa)", "effective_date"),
        ("policies", "Provisions mathématiques en DH", "reserve"),
        ("policies", "Rachat partiel Exercice", None),
        ("experience", "Nbre de sinistres", "claim_count"),
        ("experience", "Coût moyen", None),
        ("experience", "Claim number", None),
        ("triangle", "MONTANT [EUR]", "value"),
    ],
)
def test_headers_as_analysts_write_them(kind, header, name):
    assert Matcher(registry.kind(kind)).column_of(header) == name


@pytest.mark.parametrize("kind", registry.kinds().values(), ids=lambda kind: kind.key)
def test_no_alias_is_taken_by_another_column(kind):
    matcher = Matcher(kind)
    for column in kind.columns:
        assert {matcher.column_of(each) for each in (column.name, *column.aliases)} == {column.name}


def test_a_missing_column_is_named_with_the_headers_found(read):
    outcome = read("maturity,yield\n1,0.02", "curve")
    assert outcome.asked == ("needs_mapping", "missing_column", "columns.rate")
    assert '"rate" is missing. The headers on row 1 are: "maturity", "yield".' in outcome.messages
    assert read("maturity,yield\n1,0.02", "curve", columns={"rate": "Yield"})["rate"] == [0.02]


def test_two_headers_for_one_column_are_a_question(read):
    text = "origin,dev,paid,incurred\n2020,1,5,9"
    assert read(text, "triangle").asked[1:] == ("several_headers", "columns.value")
    assert read(text, "triangle", columns={"value": "incurred"})["value"] == [9]


def test_a_repeated_header_can_be_chosen(read):
    text = "maturity,rate,rate\n1,0.02,0.03"
    assert read(text, "curve").reading.survey.headers == ["maturity", "rate", "rate (2)"]
    assert read(text, "curve", columns={"rate": "rate (2)"})["rate"] == [0.03]


@pytest.mark.parametrize(
    ("settings", "code"),
    [
        ({"columns": {"yield": "rate"}}, "unknown_column"),
        ({"columns": {"rate": "gone"}}, "header_not_found"),
        ({"columns": {"rate": None}}, "missing_column"),
        ({"columns": {"maturity": "rate", "rate": "rate"}}, "header_used_twice"),
        ({"codes": {"rate": {"a": "b"}}}, "unknown_stored_code"),
        ({"header_row": 9}, "no_header_row"),
        ({"encoding": "utf-16"}, "wrong_encoding"),
    ],
)
def test_a_mapping_that_does_not_fit_is_a_question(read, settings, code):
    assert read("maturity,rate\n1,0.02", "curve", **settings).asked[:2] == ("needs_mapping", code)


def test_ignored_columns_are_named_and_near_misses_flagged(read):
    outcome = read("origin,dev,value,segmnt,remark\n2020,1,5,Auto,x", "triangle")
    assert "segment" not in outcome.frame
    assert outcome.warnings == ["near_miss"]
    assert '"segmnt", "remark"' in str(outcome.reading.report.notes[0])


def test_a_unit_that_is_not_converted_is_flagged(read):
    assert read("Maturité (mois);Taux\n12;0,02", "curve").warnings == ["unit_not_converted"]


def test_alternatives_need_one_column_and_one_value(read):
    start = "policy_id,product,year,seniority,reserve"
    assert '"age", "birth_date"' in read(f"{start}\n1,A,2020,1,5", "policies").messages
    outcome = read(f"{start},age,birth_date\n1,A,2020,1,5,40,\n2,A,2020,1,5,,", "policies")
    assert outcome.rejected == {3: "all_empty"}


def test_codes(read):
    rows = [
        f"1;A;2020;{type};5;40;2001-01-01" for type in ("RACHAT TOTAL", "Deces naturel", "Avance")
    ]
    outcome = read(EXITS + "\n".join(rows), "exits")
    assert outcome.asked == ("needs_mapping", "unknown_codes", "codes.type")
    assert outcome.reading.survey.spellings == {"type": ["Avance", "Deces naturel", "RACHAT TOTAL"]}
    answered = read(
        EXITS + "\n".join(rows), "exits", codes={"type": {"avance": "partial_surrender"}}
    )
    assert answered["type"] == ["full_surrender", "death", "partial_surrender"]


def test_identifiers(read_cells):
    outcome = read_cells(
        "identifier", "007", '=""008""', " A 1 ", "1,23457E+11", accept_rejected_rows=True
    )
    assert outcome["x"] == ["007", "008", "A 1"]
    assert outcome.rejected == {5: "rounded_identifier"}


def test_spellings_of_a_level_are_merged_with_a_warning(read_cells):
    outcome = read_cells("text", "NA", "De\u0301cès", " Décès\xa0", "a  b", "DECES.", "A+", "A-")
    assert outcome["x"] == ["NA", "Décès", "Décès", "a b", "Décès", "A+", "A-"]
    assert outcome.frame["x"].dtype == "str"
    assert outcome.warnings == ["levels_merged"]


def test_levels_of_a_rating_factor_keep_their_case(read):
    outcome = read("exposure,claim_count,claim_amount,zone\n1,0,0,a\n1,0,0,A", "experience")
    assert (outcome["zone"], outcome.warnings) == (["a", "A"], ["similar_levels"])


def test_an_error_is_no_level(read_cells):
    assert read_cells("text", "a", "#N/A").rejected == {3: "error_cell"}


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (("1", "2.5", ""), [1, 2.5, None]),
        (("75", "01"), ["75", "01"]),
        (("1", "NA"), ["1", "NA"]),
        (("EUR", "MAD"), ["EUR", "MAD"]),
        (("1.5", '"2,5"'), ["1.5", "2,5"]),
        (("12345678901234567",), ["12345678901234567"]),
    ],
)
def test_an_other_column_is_a_number_only_if_all_of_it_is(read, cells, values):
    text = f"{EXPERIENCE}, Zone \n" + "\n".join(f"1,0,0,{cell}" for cell in cells)
    assert read(text, "experience")["Zone"] == values


def test_an_other_column_turns_to_text_in_its_last_block(read, small_blocks):
    outcome = read(f"{EXPERIENCE},zone\n" + "1,0,0,20\n" * 300 + "1,0,0,2A\n", "experience")
    assert (outcome["zone"], outcome.notes) == (["20"] * 300 + ["2A"], ["kept_as_text"])
