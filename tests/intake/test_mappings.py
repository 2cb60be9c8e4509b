import pytest

from actuarial_site import intake
from actuarial_site.core import registry

ODD = "Qui;Né;Depuis;Rôle\n1;03/04/1980;{date};T\n"
ANSWERS = {
    "columns": {
        "insured_id": "Qui",
        "birth_date": "Né",
        "start_date": "Depuis",
        "relation": "Rôle",
    },
    "codes": {"relation": {"T": "member"}},
}


def memory_of(outcome):
    assert outcome.reading.state == "ready"
    return {outcome.reading.survey.signature: outcome.reading.survey.mapping}


def test_a_mapping_is_remembered_wherever_the_headers_stand(read):
    first = read(ODD.format(date="25/01/2020"), "insured", **ANSWERS)
    text = "a,b,c,d\n\nRÔLE,qui,Né,Depuis\nT,2,03/04/1980,01/02/2020\n"
    outcome = read(text, "insured", remembered=memory_of(first))
    assert (outcome["start_date"], outcome["relation"]) == (["2020-02-01"], ["member"])
    assert outcome.reading.survey.remembered
    assert outcome.notes[0] == "remembered_mapping"


def test_a_file_s_evidence_beats_the_memory(read):
    first = read(ODD.format(date="25/01/2020").encode("cp1252"), "insured", **ANSWERS)
    outcome = read(ODD.format(date="01/25/2020"), "insured", remembered=memory_of(first))
    assert (outcome["birth_date"], outcome["start_date"]) == (["1980-03-04"], ["2020-01-25"])


def test_a_given_mapping_beats_the_memory(read):
    text = ODD.format(date="25/01/2020")
    memory = memory_of(read(text, "insured", **ANSWERS))
    assert read(text, "insured", remembered=memory, separator=";").asked[1] == "missing_column"


def test_accepting_rejected_rows_is_not_remembered(read):
    text = "maturity,rate\n1,0.02\n2,x"
    memory = memory_of(read(text, "curve", accept_rejected_rows=True))
    outcome = read(text, "curve", remembered=memory)
    assert outcome.asked[1] == "rejected_rows"
    assert not outcome.reading.survey.mapping.accept_rejected_rows


def test_a_remembered_scale_only_settles_a_doubt(read):
    memory = memory_of(read("maturity,rate\n1,2.4", "curve", formats={"rate": {"percent": True}}))
    assert read("maturity,rate\n1,2.5", "curve", remembered=memory)["rate"] == [0.025]
    assert read("maturity,rate\n1,0.025", "curve", remembered=memory)["rate"] == [0.025]


def test_a_remembered_code_page_only_settles_a_doubt(read):
    text = "exposure,claim_count,claim_amount,المدينة\n1,0,0,الرباط"
    memory = memory_of(read(text.encode("cp1256"), "experience", encoding="cp1256"))
    for encoding in ("cp1256", "utf-8"):
        assert read(text.encode(encoding), "experience", remembered=memory)["المدينة"] == ["الرباط"]


@pytest.mark.parametrize(
    "text",
    [
        "exposure;claim_count;claim_amount;weight\n0,5;2.5;1.234;1",
        "exposure;claim_count;claim_amount\n0,5;1;2.5\n1;1;2,5",
        "exposure;claim_count;charge;montant\n1;1;1;1",
    ],
)
def test_feeding_the_survey_back_answers_no_question(read, text):
    first = read(text, "experience")
    again = read(text, "experience", **first.reading.survey.mapping.model_dump())
    assert again.reading.questions == first.reading.questions != []


def test_the_preview_shows_lines_before_and_after(read):
    preview = read("Courbe\nMaturité;Taux\n1;2,4 %\n2;x\n".encode("cp1252"), "curve").preview()
    assert [row.cells for row in preview.raw] == [
        ["Courbe"],
        ["Maturité", "Taux"],
        ["1", "2,4 %"],
        ["2", "x"],
    ]
    assert preview.columns == {"maturity": "number", "rate": "rate"}
    assert [(row.line, row.cells) for row in preview.typed] == [(3, [1, 0.024]), (4, ["2", "x"])]
    assert preview.typed[1].reason.code == "not_a_number"
    found = preview.survey.mapping
    assert (found.encoding, found.separator, found.header_row, found.decimal) == (
        "cp1252",
        ";",
        2,
        ",",
    )


@pytest.mark.parametrize("change", [{"separator": ","}, {"header_row": 2}])
def test_stale_columns_are_a_clear_question(read, change):
    outcome = read("Durée;Taux\n1;0,02\n2;0,03", "curve")
    first = outcome.preview(**outcome.reading.survey.mapping.model_dump() | change).questions[0]
    assert first.setting == "columns.maturity"
    assert '"maturity" is to be read from "Durée", which row' in str(first.message)


def test_the_preview_can_change_sheet_and_encoding(read, xlsx):
    book = read(xlsx(A=[["maturity", "rate"], [1, 0.01]], B=[["term", "taux"], [2, 0.02]]), "curve")
    assert book.preview().questions[0].setting == "sheet"
    assert book.preview(sheet="B").typed[0].cells == [2, 0.02]
    arabic = read("maturity,rate,تأمين\n1,0.02,".encode("cp1256"), "curve")
    assert arabic.preview(encoding="cp1256").survey.headers[-1] == "تأمين"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_sample_is_bounded_and_ends_with_a_whole_row(read, encoding):
    text = "category,exposure,claim_count,claim_amount\n" + "é,1,0,0\n" * 50_000
    outcome = read(text.encode(encoding), "experience")
    assert (outcome.folder / intake.SAMPLE_FILE).stat().st_size < 100_000
    assert outcome.preview().questions == []


@pytest.mark.parametrize("sample", [b"", b"\xff", b"[]", b'{"version": 0}'])
def test_an_unknown_sample_is_a_question(sample):
    preview = intake.preview(sample, registry.kind("curve"), intake.Mapping())
    assert [question.message.code for question in preview.questions] == ["unknown_sample"]


def test_accepting_rejected_rows_keeps_the_remembered_mapping(read):
    memory = memory_of(read("aa,bb\n1,0.02", "curve", columns={"maturity": "aa", "rate": "bb"}))
    outcome = read("aa,bb\n1,0.03\n2,x", "curve", remembered=memory, accept_rejected_rows=True)
    assert outcome["rate"] == [0.03]
