"""Bring the French catalogue in step with the source, and compile it. Needs GNU gettext.

python tests/support/catalogue.py
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import polib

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
        return polib.pofile(Path(folder, PO))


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
