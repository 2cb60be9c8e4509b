"""The catalogue of translations, for code that runs without Django."""

import gettext
from functools import cache
from pathlib import Path

from .messages import Translate

LOCALE = Path(__file__).resolve().parents[1] / "locale"
LANGUAGES = ("en", "fr")


@cache
def translator(language: str) -> Translate:
    return gettext.translation("django", LOCALE, [language], fallback=True).gettext
