"""Totals by origin or by year that go with a triangle."""

from dataclasses import replace

from actuarial_site.core.kinds import Column, ColumnType, Kind
from actuarial_site.core.messages import _
from reserving.triangles.by_origin import check_closed_claims, check_origins
from reserving.triangles.limits import MAX_VALUE

from .claims import CASE_RESERVE, ORIGIN, SEGMENT

MAX_ROWS = 600_000

# fmt: off
YEAR_OF_ORIGIN = replace(ORIGIN, aliases=(*ORIGIN.aliases, "year", "année", "exercice"))
OF_SEGMENT = replace(SEGMENT, help=_("As in the triangle."))

PREMIUMS = Kind(
    key="premiums",
    label=_("Premiums by origin"),
    description=_("The earned premium of each origin, and the loss ratio that is expected of it."),
    columns=(
        YEAR_OF_ORIGIN,
        Column(
            "premium", _("Earned premium"), ColumnType.AMOUNT,
            aliases=(
                "premiums", "earned premiums", "gross earned premium", "net earned premium", "GEP",
                "prime", "primes", "prime acquise", "primes acquises", "cotisations",
                "cotisations acquises", "chiffre d'affaires", "montant des primes",
            ),
            minimum=0, maximum=MAX_VALUE, control_total=True,
        ),
        Column(
            "loss_ratio", _("Expected loss ratio"), ColumnType.RATE,
            help=_("A priori, for Bornhuetter-Ferguson and Benktander."),
            aliases=(
                "a priori loss ratio", "prior loss ratio", "initial expected loss ratio", "ELR",
                "IELR", "LR", "S/P", "ratio S/P", "S/P a priori", "S/P attendu", "S/C",
                "ratio de sinistralité", "taux de sinistralité", "sinistres à primes",
            ),
            required=False, allow_empty=True, minimum=0, maximum=10,
        ),
        OF_SEGMENT,
    ),
    template=((2023, 2900, 0.75, "Motor"), (2024, 3100, 0.78, "Motor"), (2025, 3400, 0.8, "Motor")),
    max_rows=MAX_ROWS,
    check=check_origins,
)

CASE_RESERVES = Kind(
    key="case_reserves",
    label=_("Case reserves by origin"),
    description=_("What the claims handlers estimate is still owed at the closing date."),
    columns=(
        YEAR_OF_ORIGIN,
        replace(
            CASE_RESERVE, aliases=(*CASE_RESERVE.aliases, "amount", "montant"), control_total=True
        ),
        OF_SEGMENT,
    ),
    template=(
        ("prior", 150, "Motor"), (2023, 200, "Motor"), (2024, 520, "Motor"), (2025, 1300, "Motor"),
    ),
    max_rows=MAX_ROWS,
    check=check_origins,
)

CLOSED_CLAIMS = Kind(
    key="closed_claims",
    label=_("Closed claims by year"),
    description=_("How many claims were closed in each year, and all that was paid on them."),
    columns=(
        Column(
            "year", _("Year of closing"), ColumnType.INTEGER,
            aliases=(
                "closing year", "year closed", "settlement year", "année", "exercice",
                "année de clôture", "exercice de clôture", "année d'inventaire",
            ),
            minimum=1900, maximum=2200,
        ),
        Column(
            "paid", _("Paid"), ColumnType.AMOUNT,
            aliases=(
                "amount", "total paid", "paid amount", "cost", "total cost", "montant", "coût",
                "coût total", "règlements", "règlements cumulés", "montant réglé", "paiements",
                "coût des sinistres clos", "coût des sinistres terminés",
            ),
            minimum=0, maximum=MAX_VALUE, control_total=True,
        ),
        Column(
            "count", _("Claims closed"), ColumnType.NUMBER,
            aliases=(
                "closed claims", "number", "number of claims", "claim count", "nombre", "nb",
                "nombre de sinistres", "nb sinistres", "nombre de dossiers", "dossiers clos",
                "sinistres clos", "nombre de sinistres clos", "nombre de sinistres terminés",
            ),
            minimum=0, maximum=MAX_VALUE, control_total=True,
        ),
        OF_SEGMENT,
    ),
    template=((2023, 1900, 95, "Motor"), (2024, 2150, 102, "Motor"), (2025, 2400, 110, "Motor")),
    max_rows=MAX_ROWS,
    check=check_closed_claims,
)
# fmt: on
