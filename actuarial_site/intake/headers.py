"""Which header feeds which column of a kind."""

import hashlib
import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import lru_cache

from actuarial_site.core.kinds import Column, Kind
from actuarial_site.core.languages import LANGUAGES, translator
from actuarial_site.core.names import fold

from .cells import clean
from .values.dates import unaccented

_FILLER = re.compile(
    r"d|de|du|des|l|la|le|les|a|au|en|of|the|in|[km]?(dhs?|mad|eur|euros?|usd)|k|pct"
)
_SYNONYMS = {
    **dict.fromkeys(("no", "n", "num", "numero"), "num"),
    **dict.fromkeys(("nb", "nbr", "nbre", "nombre"), "nb"),
    **dict.fromkeys(("mt", "mnt", "mtt"), "montant"),
    **dict.fromkeys(("regl", "rglt", "reglt"), "reglement"),
    **dict.fromkeys(("nais", "naiss"), "naissance"),
    "dt": "date",
    "an": "annee",
    "lib": "libelle",
    "sin": "sinistre",
    "surv": "survenance",
    "tx": "taux",
}
_FRENCH = re.compile(
    r"annee|survenance|montant|reglement|naissance|effet|produit|contrat|libelle|sinistre|taux|"
    r"exercice|nb|matricule|sexe|assure|adherent|origine|developpement|valeur|garantie"
)
_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")


@lru_cache(maxsize=8192)
def words_of(header: str) -> tuple[str, ...]:
    """The words that matter: "Date d'effet (jj/mm)" and "DT_EFFET" both give date, effet."""
    spaced = re.sub(r"(?<=[a-zé])(?=[A-ZÉ])", " ", _BRACKETS.sub(" ", header.replace("º", " ")))
    words = re.findall(r"[^\W_]+", unaccented(spaced))
    kept = [word for word in words if not _FILLER.fullmatch(word)]
    singular = (word.removesuffix("s") if len(word) > 3 else word for word in kept)
    return tuple(_SYNONYMS.get(word, _SYNONYMS.get(word + "s", word)) for word in singular)


def _loose_key(name: str) -> str:
    # The order counts: "claim number" identifies a claim, and "number of claims" counts them.
    return "".join(words_of(name))


class Matcher:
    def __init__(self, kind: Kind) -> None:
        self.kind = kind
        self.exact: dict[str, str] = {}
        self.loose: dict[str, str] = {}
        named = [(column.name, column.name) for column in kind.columns]
        named += [(alias, column.name) for column in kind.columns for alias in column.aliases]
        for translate in map(translator, LANGUAGES):
            named += [(translate(column.label), column.name) for column in kind.columns]
        for spelling, name in named:
            self.exact.setdefault(fold(spelling), name)
            self.loose.setdefault(_loose_key(spelling) or spelling, name)

    def column_of(self, header: str) -> str | None:
        if not 0 < len(header) < 120 or not re.search(r"[^\W\d]", header):
            return None
        return self.exact.get(fold(header)) or self.loose.get(_loose_key(header))

    def candidates(self, headers: dict[int, str]) -> dict[str, list[int]]:
        """The positions that could feed each column. The column's own name beats its aliases."""
        found: dict[str, list[int]] = {}
        for position, header in headers.items():
            if name := self.column_of(header):
                found.setdefault(name, []).append(position)
        return {
            name: [each for each in positions if fold(headers[each]) == fold(name)] or positions
            for name, positions in found.items()
        }

    def lacking(self, names: Iterable[str]) -> list[tuple[str, ...]]:
        """Each required column, or group of alternatives, that is not among `names`."""
        needed = [(column.name,) for column in self.kind.columns if column.required]
        present = set(names)
        return [group for group in (*needed, *self.kind.one_of) if present.isdisjoint(group)]


def resembles(header: str, column: Column) -> bool:
    """A near miss: a typing slip, or a known name followed by other words."""
    words = words_of(header)
    for spelling in (column.name, column.label, *column.aliases):
        known = words_of(spelling)
        if known and words[: len(known)] == known:
            return True
        if SequenceMatcher(None, "".join(words), "".join(known)).ratio() >= 0.85:
            return True
    return False


def look_french(headers: Iterable[str]) -> bool:
    return any(
        re.search("[éèêàâ]", header.lower()) or any(map(_FRENCH.fullmatch, words_of(header)))
        for header in headers
    )


def column_letters(position: int) -> str:
    above, letter = divmod(position, 26)
    return (column_letters(above - 1) if above else "") + chr(ord("A") + letter)


def unique_headers(written: dict[int, str]) -> dict[int, str]:
    """A blank header takes its spreadsheet letter, and a repeated one a number."""
    unique: dict[int, str] = {}
    taken = set()
    for position, header in written.items():
        name = base = header or f"Column {column_letters(position)}"
        count = 1
        while name in taken:
            count += 1
            name = f"{base} ({count})"
        unique[position] = name
        taken.add(name)
    return unique


def signature_of(cells: Iterable[str]) -> str:
    """The same whatever the order, case, accents and spacing of the headers."""
    keys = sorted(fold(text) + "%" * ("%" in text) for cell in cells if (text := clean(cell)))
    return hashlib.sha256("\n".join(keys).encode()).hexdigest()[:32]
