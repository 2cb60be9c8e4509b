"""What must stay in step with the code: migrations, generated docs and translation marks."""

import re
import shutil

import pytest
from django.core.management import call_command
from django.http import QueryDict
from live_site import ROOT

from actuarial_site.core import registry
from actuarial_site.core.analysis import no_progress
from actuarial_site.dashboards.page import draw_tab
from actuarial_site.intake import load_frame
from actuarial_site.runs.form.shapes import Control, shapes_of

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


def labels_of(model):
    for shape in shapes_of(model):
        yield from (shape.ask.label, shape.ask.help, *shape.ask.choices.values())
        if shape.control in (Control.GROUP, Control.ROWS, Control.KEYED_ROWS):
            yield from labels_of(shape.item)


@pytest.mark.skipif(not shutil.which("xgettext"), reason="GNU gettext is not installed")
def test_every_declared_label_reaches_the_catalogue(tmp_path, monkeypatch, settings):
    for folder in ("actuarial_site", "templates", *registry.BUILT_IN_FIELDS):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("*.pyc"))
    monkeypatch.chdir(tmp_path)
    settings.LOCALE_PATHS = [tmp_path / "actuarial_site/locale"]
    call_command("makemessages", "--locale=fr", "--no-wrap", verbosity=0)
    catalogue = (settings.LOCALE_PATHS[0] / "fr/LC_MESSAGES/django.po").read_text(encoding="utf-8")
    labels = ["Run again with changes"]
    for analysis in registry.analyses().values():
        if analysis.field in registry.BUILT_IN_FIELDS:
            labels += [analysis.label, analysis.description, *labels_of(analysis.params)]
    for kind in registry.kinds().values():
        labels += [kind.label, *(text for c in kind.columns for text in (c.label, c.help))]
    quoted = [label.replace('"', '\\"') for label in labels]
    assert [label for label in quoted if f'msgid "{label}"' not in catalogue] == []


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
