import pytest

HEADER = "category,exposure,claim_count,claim_amount\n"
YEARLY = "year," + HEADER


def test_lines_are_those_of_the_file(read):
    text = (
        "sep=,\nExtract\n\n"
        'category,"exposure\n(years)",claim_count,claim_amount\r\n'
        'A,1,0,0\r\n\r\n"B\nb",2,0,0\n , ,,\n-,-,-,-\nC,3,0,0'
    )
    outcome = read(text, "experience")
    assert outcome.frame["category"].to_dict() == {6: "A", 8: "B b", 12: "C"}
    assert outcome.notes == ["title_rows", "empty_rows"]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_lines_stay_true_across_blocks(read, small_blocks, end):
    text, lines = HEADER, []
    for number in range(400):
        text += "\n" * (number % 97 == 0)
        lines.append(text.count("\n") + 1)
        text += ('"a\nb"' if number % 41 == 0 else "a") + f",{number},0,0\n"
    frame = read(text.replace("\n", end), "experience").frame
    assert frame["exposure"].to_dict() == dict(zip(lines, range(400), strict=True))


def test_rows_with_another_number_of_fields_are_rejected(read):
    outcome = read(HEADER + "A,1,0,0\nB,1,5,0,0\nC,1,0\nD,2,0,0\nE,1", "experience")
    assert outcome.rejected == {3: "field_count", 4: "field_count", 6: "field_count"}


def test_a_decimal_comma_cannot_hide_under_a_trailing_separator(read):
    outcome = read("maturity,rate,\n1,0.02,\n2,0,03\n3,0.04,", "curve")
    assert outcome.rejected == {3: "field_count"}


@pytest.mark.parametrize("later", ["D", '"D"', 'D"'])
def test_a_stray_quote_swallows_no_row(read, later):
    text = HEADER + f'A,1,0,0\n"B,2,0,0\nC,3,0,0\n{later},4,0,0\n'
    outcome = read(text, "experience", accept_rejected_rows=True)
    assert outcome.rejected == {3: "unclosed_quote"}
    assert outcome.frame["exposure"].to_dict() == {2: 1, 4: 3, 5: 4}


def test_repeated_headers_and_closing_notes_are_skipped(read):
    outcome = read(
        f"{HEADER}A,1,0,0\n\ufeff{HEADER}B,2,0,0\n\nSource: ledger\n(2 rows)", "experience"
    )
    assert outcome["exposure"] == [1, 2]
    assert outcome.notes == ["empty_rows", "repeated_headers", "footer_rows"]


def test_data_above_the_header_is_flagged(read):
    assert read("1,0.02\nmaturity,rate\n2,0.03", "curve").warnings == ["title_rows"]


def test_subtotals_and_a_total_are_left_out_and_tied(read):
    rows = "2020,A,1,1,10\n2021,A,2,1,20\n,Sous-total A,3,2,30\n2020,B,4,1,5\n,B Total,4,1,5\n"
    outcome = read(YEARLY + rows + "Total général,,7,3,35", "experience")
    assert (outcome["exposure"], outcome.warnings) == ([1, 2, 4], [])
    assert [(each.kept, each.stated) for each in outcome.reading.report.totals] == [
        (7, 7), (3, 3), (35, 35),
    ]  # fmt: skip


def test_a_total_that_disagrees_is_flagged(read):
    outcome = read(YEARLY + "2020,A,1,1,10\n2021,A,2,1,20\nTotal,,3,2,45", "experience")
    (warning,) = outcome.reading.report.warnings
    assert 'gives 45.00 for "claim_amount", but its rows add up to 30.00' in str(warning)


@pytest.mark.parametrize(
    "rows",
    [
        "A,1,1,10\nB,2,1,20\nTotal,3,2,30",
        "Total,3,2,30\nA,1,1,10\nB,2,1,20",
        "A,1,1,10\nVol total,2,1,20\nTotal,3,2,30",
        "A,1,1,10\nB,2,1,20\n,3,2,30",
    ],
)
def test_a_row_that_could_be_data_is_a_total_when_it_adds_up(read, rows):
    outcome = read(HEADER + rows, "experience")
    assert (outcome["exposure"], outcome.warnings) == ([1, 2], ["summed_rows"])


def test_a_total_may_repeat_the_exposure(read):
    rows = "2020,A,9,1,10\n2020,B,9,1,20\n2020,Total,9,2,30\n"
    rows += "2021,A,8,1,10\n2021,B,8,1,5\n2021,Total,8,2,15"
    assert read(YEARLY + rows, "experience")["category"] == ["A", "B"] * 2


def test_a_total_under_another_label_is_flagged(read):
    outcome = read(HEADER + "A,1,1,10\nB,1,1,20\nToutes garanties,2,2,30", "experience")
    assert outcome.warnings == ["hidden_total"]


def test_totals_are_proven_across_blocks(read, small_blocks):
    group = "A,1,1,10\n" * 80 + "A Total,80,80,800\n"
    assert read(HEADER + group * 3, "experience")["exposure"] == [1] * 240


def test_a_level_called_total_is_kept(read):
    outcome = read(HEADER + "A,1,1,10\nTotal,7,2,3\nB,2,1,20", "experience")
    assert (outcome["category"], outcome.warnings) == (["A", "Total", "B"], ["total_kept"])


def test_a_policy_whose_product_is_called_total_is_data(read):
    text = "policy_id,product,year,age,seniority,reserve\n1,A,2020,40,1,5\n2,Total,2020,40,1,5"
    outcome = read(text, "policies")
    assert (outcome["product"], outcome.warnings) == (["A", "Total"], [])
