"""Bring the French catalogue in step with the source, and compile it. Needs GNU gettext.

python tests/support/catalogue.py
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import polib

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
from actuarial_site.core import registry
from actuarial_site.core.kinds import code_label

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ("actuarial_site", "pricing", "reserving", "solvency", "templates")
PO = Path("actuarial_site/locale/fr/LC_MESSAGES/django.po")
MO = PO.with_suffix(".mo")
METADATA = {
    "Language": "fr",
    "MIME-Version": "1.0",
    "Content-Type": "text/plain; charset=UTF-8",
    "Content-Transfer-Encoding": "8bit",
    "Plural-Forms": "nplurals=2; plural=(n > 1);",
}
EXTRACT = (
    "import django; from django.conf import settings; from django.core import management;"
    "settings.configure(LOCALE_PATHS=['actuarial_site/locale']); django.setup();"
    "management.call_command('makemessages', locale=['fr'], verbosity=0)"
)


def marked_strings():
    """Every string that the source marks, with where it stands."""
    with tempfile.TemporaryDirectory() as folder:
        for name in SOURCES:
            skipped = shutil.ignore_patterns("__pycache__", "locale", "*.csv")
            shutil.copytree(ROOT / name, Path(folder, name), ignore=skipped)
        subprocess.run([sys.executable, "-c", EXTRACT], cwd=folder, check=True)
        found = polib.pofile(Path(folder, PO))
    for text in sorted({*words_of_data()} - {each.msgid for each in found} - {""}):
        found.append(polib.POEntry(msgid=text, occurrences=[("data", "")]))
    return found


def words_of_data():
    """What pages show that stands in no call: stored codes, and the sources of parameter sets."""

    def sources(values):
        yield values.get("source", "")
        for each in values.values():
            yield from sources(each) if isinstance(each, dict) else ()

    for kind in registry.kinds().values():
        yield from (code_label(code) for column in kind.columns for code in column.codes)
    for family in registry.set_families().values():
        for each in family.built_in().values():
            yield from sources(each.model_dump())


def key_of(entry):
    return entry.msgctxt or "", entry.msgid


def update():
    known = {key_of(each): each for each in polib.pofile(ROOT / PO)} if (ROOT / PO).exists() else {}
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.metadata = METADATA
    for entry in sorted(marked_strings(), key=key_of):
        # gettext's format flags take "75% of" for a placeholder; a test checks the real ones.
        entry.flags, entry.occurrences = [], []
        catalogue.append(known.get(key_of(entry), entry))
    (ROOT / PO).parent.mkdir(parents=True, exist_ok=True)
    catalogue.save(ROOT / PO)
    catalogue.save_as_mofile(ROOT / MO)
    print(f"{len(catalogue.untranslated_entries())} of {len(catalogue)} are left to translate.")


if __name__ == "__main__":
    update()
