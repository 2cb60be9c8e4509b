"""Compare names as people do: whatever the case, accents, spaces and punctuation."""

import unicodedata
from collections.abc import Iterable


def fold(name: str) -> str:
    """The comparison key of a name: "Année de Règlement" gives "anneedereglement"."""
    decomposed = unicodedata.normalize("NFKD", name).casefold()
    return "".join(character for character in decomposed if character.isalnum())


def find_name(wanted: str, names: Iterable[str]) -> str | None:
    """The name that equals `wanted`, else the only one that folds like it, else None."""
    names = list(names)
    if wanted in names:
        return wanted
    alike = [name for name in names if fold(name) == fold(wanted) != ""]
    return alike[0] if len(alike) == 1 else None
