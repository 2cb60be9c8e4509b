import gettext
import io
import re
import shutil
from pathlib import Path

import django
import openpyxl
import polib
import pytest
from catalogue import MO, PO, ROOT, key_of, marked_strings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation
from page_forms import fields_of, submit

from actuarial_site.core import registry
from actuarial_site.datasets.models import Dataset
from actuarial_site.engine.command import main
from actuarial_site.runs.models import Run

FRENCH = {"Accept-Language": "fr-FR,fr;q=0.9,en;q=0.5"}
PLACEHOLDER = re.compile(r"\{[^{}]*\}|%\(\w+\)s|%s|</?a\b[^>]*>")


@pytest.fixture(scope="module")
def catalogue():
    return polib.pofile(ROOT / PO)


@pytest.fixture
def french(pages):
    pages.defaults["HTTP_ACCEPT_LANGUAGE"] = FRENCH["Accept-Language"]
    yield pages
    translation.deactivate()


@pytest.mark.skipif(not shutil.which("xgettext"), reason="GNU gettext is not installed")
def test_every_marked_string_has_its_french(catalogue):
    translated = {key_of(each) for each in catalogue if each.translated()}
    assert translated == {key_of(each) for each in marked_strings()}


def test_the_compiled_catalogue_is_that_of_the_source(catalogue):
    assert (ROOT / MO).read_bytes() == catalogue.to_binary()


def test_a_translation_keeps_its_placeholders(catalogue):
    for entry in catalogue.translated_entries():
        english, french = entry.msgid_plural or entry.msgid, entry.msgstr or entry.msgstr_plural[1]
        assert sorted(PLACEHOLDER.findall(english)) == sorted(PLACEHOLDER.findall(french)), english


def test_our_words_do_not_replace_the_buttons_of_the_admin(catalogue):
    admin = Path(django.__file__).parent / "contrib/admin/locale"
    theirs = gettext.translation("django", admin, ["fr"]).gettext
    for word in ("Add", "Change", "Delete", "View", "Save", "Search", "History", "Filter", "Go"):
        ours = catalogue.find(word)
        assert ours is None or ours.msgstr == theirs(word)


def test_the_language_follows_the_browser_until_it_is_switched(french, reserves):
    page = french.get(reserves.get_absolute_url()).text
    assert "858\xa0544" in page
    assert '"separators": ",\\u00a0"' in page
    french.post("/language/", {"language": "en"})
    assert "858,544" in french.get(reserves.get_absolute_url()).text


def test_numbers_are_typed_and_given_back_with_a_comma(french, read):
    read("experience", "study/health_experience.csv")
    address = "/analyses/pricing.empirical/"
    assert "doit valoir au moins" in submit(french, address, **{"params.tax_rate": "-1"}).text
    submit(french, address, **{"params.tax_rate": "14,125"})
    run = Run.objects.get()
    assert run.params["tax_rate"] == 0.14125
    assert fields_of(french.get(f"{address}?from={run.pk}"))["params.tax_rate"] == ["14,125"]


def test_exports_of_a_run_launched_in_english_are_in_french(french, reserves):
    content = french.get(f"/runs/{reserves.pk}/export.xlsx").getvalue()
    assert openpyxl.load_workbook(io.BytesIO(content)).sheetnames[:2] == ["Synthèse", "Paramètres"]
    header = french.get(f"/runs/{reserves.pk}/tables/reserves.csv").getvalue().decode("utf-8-sig")
    assert header.startswith("Segment;Méthode;")


def test_rejected_rows_the_api_and_compute_give_their_reasons_in_french(
    french, api, work, tmp_path, capsys
):
    content = b"origin,development,value\n2020,1,10\n2020,2,30\n2021,1,beaucoup\n"
    french.post(
        "/datasets/upload/", {"kind": "triangle", "file": SimpleUploadedFile("a.csv", content)}
    )
    work()
    path, reason = f"/datasets/{Dataset.objects.get().pk}/", "n’est pas un nombre"
    assert reason in french.get(f"{path}rejected.csv").getvalue().decode()
    assert reason in api.get(f"/api/v1{path}", headers=FRENCH).content.decode()
    (tmp_path / "a.csv").write_bytes(content)
    assert (
        main(["reserving.reserves", f"--input=triangle={tmp_path / 'a.csv'}", "--language=fr"]) == 2
    )
    assert reason in capsys.readouterr().err


def test_every_french_template_is_read_back_as_the_standard_one(french, read):
    for key in registry.kinds():
        labelled, named = (
            read(key, french.get(f"/datasets/templates/{key}.csv{query}").getvalue())
            for query in ("", "?dialect=standard")
        )
        assert labelled.state == "ready", (key, labelled.problem_messages)
        profiles = [
            [c.model_dump(exclude={"header", "format"}) for c in d.report.columns]
            for d in (labelled, named)
        ]
        assert profiles[0] == profiles[1], key
