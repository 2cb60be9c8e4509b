"""What must stay in step with the code: migrations, docs and the marks in templates."""

import re

import pytest
from django.core.management import call_command
from django.http import QueryDict
from live_site import ROOT

from actuarial_site.core.analysis import no_progress
from actuarial_site.dashboards.page import draw_tab
from actuarial_site.intake import load_frame

PROPER_NAMES = {"Mizan", "CSV", "Excel", "SHA", "s"}
UNTRANSLATED = re.compile(
    r"{% blocktranslate.*?{% endblocktranslate %}|{%.*?%}|{{.*?}}|<style>.*?</style>|<[^>]*>",
    re.DOTALL,
)


def test_migrations_match_the_models(capsys):
    call_command("makemigrations", "--check", "--dry-run")
    assert "No changes" in capsys.readouterr().out


def test_the_kinds_page_is_the_generated_one(capsys):
    call_command("describe_kinds")
    assert (ROOT / "docs/kinds.md").read_text(encoding="utf-8") == capsys.readouterr().out


def test_templates_hold_no_unmarked_text():
    for template in (ROOT / "templates").rglob("*.html"):
        source = template.read_text(encoding="utf-8")
        tags_gone = re.sub(r"{% (?!blocktranslate|endblocktranslate).*?%}", "", source)
        assert set(re.findall(r"[A-Za-z]+", UNTRANSLATED.sub(" ", tags_gone))) <= PROPER_NAMES, (
            template
        )


def test_the_worked_example_of_the_docs_runs(read):
    page = (ROOT / "docs/adding-an-analysis.md").read_text(encoding="utf-8")
    module = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], module)
    dataset = read(
        "experience", b"year,exposure,claim_count,claim_amount\n2024,9,1,50\n2025,9,2,150\n"
    )
    inputs = {"experience": load_frame(dataset.typed_file.path)}
    result = module["compute"](inputs, module["Choices"](), no_progress)
    assert result.figures["premium"].value == pytest.approx(110)
    assert len(draw_tab(module["dashboard"](result).tabs[0], result, QueryDict(), "MAD").cards) == 2
