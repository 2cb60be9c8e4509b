import csv
from dataclasses import replace

import pytest

from actuarial_site import intake
from actuarial_site.core import registry
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message

POLICIES = (
    "Police;Produit;Année;Age;Date effet;Réserve\n"
    "001;Épargne;2025;40;15/01/2020;100,5\n"
    "002;=1+1;2025;41;31/02/2020;-20\n"
    "003;Retraite;2025;60;01/03/2021;300\n"
)


def test_no_row_is_dropped_until_the_user_accepts(read):
    outcome = read(POLICIES, "policies")
    assert outcome.asked == ("needs_mapping", "rejected_rows", "accept_rejected_rows")
    assert 'Row 3, column "Date effet": 31/02/2020 is not a date.' in outcome.messages
    assert not (outcome.folder / intake.TYPED_FILE).exists()
    accepted = read(POLICIES, "policies", accept_rejected_rows=True)
    assert (accepted["policy_id"], accepted.warnings) == (["001", "003"], ["rows_left_out"])


def test_accepting_cannot_leave_nothing(read):
    assert read("maturity,rate\n1,x", "curve", accept_rejected_rows=True).asked[1] == "all_rejected"


def test_counts_totals_and_profiles(read):
    report = read(POLICIES, "policies").reading.report
    assert (report.rows_read, report.rows_kept, report.rows_rejected) == (3, 2, 1)
    assert [(each.column, each.kept, each.rejected) for each in report.totals] == [
        ("reserve", 400.5, -20)
    ]
    columns = {column.name: column for column in report.columns}
    age, date = columns["age"], columns["effective_date"]
    assert (age.minimum, age.maximum, age.mean, age.levels) == (40, 60, 50, {"40": 1, "60": 1})
    assert (date.minimum, date.maximum, date.header) == ("2020-01-15", "2021-03-01", "Date effet")
    assert columns["product"].levels == {"Retraite": 1, "Épargne": 1}
    assert columns["reserve"].format.decimal == ","


def test_the_rejected_rows_open_safely_in_french_excel(read):
    content = (read(POLICIES, "policies").folder / intake.REJECTED_FILE).read_bytes()
    assert content.startswith(b"\xef\xbb\xbfline;reason;Police;")
    _headers, row = csv.reader(content.decode().splitlines(), delimiter=";")
    reason = 'Row 3, column "Date effet": 31/02/2020 is not a date.'
    assert row == ["3", reason, "002", "'=1+1", "2025", "41", "31/02/2020", "'-20"]


def test_the_check_of_a_kind_warns_or_refuses(read):
    def check(frame):
        if len(frame) > 1:
            raise InputError("too_long", "Row {line} is one too many.", line=frame.index[1])
        yield Message("short", "The curve is short.")

    kind = replace(registry.kind("curve"), check=check)
    assert read("maturity,rate\n1,0.02", kind).warnings == ["short"]
    refused = read("maturity,rate\n1,0.02\n2,0.03", kind)
    assert (refused.reading.state, refused.messages) == ("refused", "Row 3 is one too many.")
    assert not (refused.folder / intake.TYPED_FILE).exists()


def test_progress_runs_from_nothing_to_all(tmp_path, small_blocks):
    (tmp_path / "file").write_text("exposure,claim_count,claim_amount\n" + "1,0,0\n" * 500)
    shares = []
    kind = registry.kind("experience")
    intake.read(
        tmp_path / "file", kind, tmp_path, progress=lambda share, step: shares.append(share)
    )
    assert shares == sorted(shares)
    assert (shares[0], shares[-1], len(shares)) == (0, 1, pytest.approx(8, abs=2))
