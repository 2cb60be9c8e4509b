"""Claims as a triangle, or payment by payment."""

from dataclasses import replace

from actuarial_site.core.kinds import Column, ColumnType, Kind, Wide
from actuarial_site.core.messages import _
from reserving.triangles.limits import MAX_VALUE
from reserving.triangles.upload import check_triangle

# fmt: off
ORIGIN = Column(
    "origin", _("Origin"), ColumnType.PERIOD,
    help=_('A year, half, quarter or month. "prior" pools the older ones.'),
    aliases=(
        "origin year", "origin period", "accident year", "accident period",
        "accident quarter", "accident month", "underwriting year", "loss year", "AY",
        "origine", "année d'origine", "survenance", "année de survenance",
        "exercice de survenance", "trimestre de survenance", "mois de survenance",
        "semestre de survenance", "date de survenance", "exercice d'origine",
        "année de souscription", "exercice de souscription", "année du sinistre",
        "année d'accident", "accident date", "origin date", "UWY",
    ),
    codes={
        "prior": (
            "antérieur", "antérieurs", "antérieure", "antérieures", "ant.",
            "exercices antérieurs", "années antérieures", "prior years", "earlier",
        ),
    },
)
SEGMENT = Column(
    "segment", _("Segment"), ColumnType.TEXT,
    help=_("Each segment is projected on its own."),
    aliases=(
        "line of business", "LoB", "portfolio", "class of business", "branche", "garantie",
        "portefeuille", "catégorie", "sous-catégorie", "ligne d'activité", "produit",
    ),
    required=False,
)
CLAIM_ID = Column(
    "claim_id", _("Claim"), ColumnType.IDENTIFIER,
    aliases=(
        "claim", "claim number", "claim no", "claim reference", "claim ref", "sinistre",
        "n° sinistre", "num sinistre", "numéro de sinistre", "numéro du sinistre", "id sinistre",
        "référence sinistre", "réf sinistre", "dossier", "n° dossier", "num dossier",
        "numéro de dossier",
    ),
)
CASE_RESERVE = Column(
    "case_reserve", _("Case reserve"), ColumnType.AMOUNT,
    aliases=(
        "case reserves", "case estimate", "outstanding", "outstanding reserve", "reserve", "RBNS",
        "réserve", "réserves", "provision", "provisions", "provision dossier", "réserve dossier",
        "provision dossier par dossier", "réserve dossier par dossier", "réserve D/D",
        "provision D/D", "PSAP", "SAP", "reste à payer", "évaluation restante", "suspens",
    ),
    minimum=0, maximum=MAX_VALUE,
)

TRIANGLE = Kind(
    key="triangle",
    label=_("Run-off triangle"),
    description=_(
        "Claims by origin and development, cumulative or in increments: "
        "one cell to a row, or one origin to a row."
    ),
    columns=(
        ORIGIN,
        Column(
            "development", _("Development"), ColumnType.PERIOD,
            help=_("From 0, from 1, in months, as N+1, or the calendar period or date."),
            aliases=(
                "dev", "development year", "development period", "development lag", "lag",
                "calendar year", "payment year", "valuation", "valuation date",
                "développement", "année de développement", "déroulement", "délai",
                "année de règlement", "exercice de règlement", "année de paiement",
                "année comptable", "date d'arrêté", "date d'inventaire",
                "dev year", "dev period", "dev lag", "development month", "development quarter",
                "development age", "valuation year", "calendar period", "evaluation date",
                "période de développement", "année de déroulement", "exercice comptable",
                "année d'inventaire", "exercice d'inventaire", "année calendaire",
                "date de règlement", "trimestre de règlement", "mois de règlement",
            ),
        ),
        Column(
            "value", _("Value"), ColumnType.AMOUNT,
            help=_("Paid, incurred or a count. An empty cell is unknown, which is not zero."),
            aliases=(
                "values", "amount", "paid", "incurred", "cumulative paid", "valeur", "montant",
                "règlements", "règlements cumulés", "paiements", "charge", "montant réglé",
                "paid amount", "paid claims", "paid loss", "incurred claims", "incurred loss",
                "cumulative", "incremental paid", "montant cumulé", "montant payé",
                "montant des règlements", "paiements cumulés", "charge cumulée",
                "charge de sinistres", "sinistres payés", "nombre de sinistres", "claim count",
            ),
            allow_empty=True, control_total=True,
        ),
        SEGMENT,
    ),
    template=(
        (2023, 1, 1000, "Motor"), (2023, 2, 1800, "Motor"), (2023, 3, 2100, "Motor"),
        (2024, 1, 1100, "Motor"), (2024, 2, 2050, "Motor"), (2025, 1, 1250, "Motor"),
    ),
    wide=Wide(row="origin", across="development", value="value"),
    max_rows=1_000_000,
    check=check_triangle,
)

TRANSACTIONS = Kind(
    key="transactions",
    label=_("Claim transactions"),
    description=_("One row for each payment, recovery or new case reserve of a claim."),
    columns=(
        CLAIM_ID,
        Column(
            "accident_date", _("Accident date"), ColumnType.DATE,
            aliases=(
                "loss date", "date of loss", "date of accident", "occurrence date", "claim date",
                "incident date", "origin date", "date de survenance", "survenance",
                "date du sinistre", "date de l'accident", "date d'accident", "dt survenance",
            ),
        ),
        Column(
            "date", _("Transaction date"), ColumnType.DATE,
            aliases=(
                "payment date", "paid date", "date paid", "date of payment", "accounting date",
                "booking date", "movement date", "date de règlement", "date de paiement",
                "date comptable", "date du mouvement", "date d'opération", "date de l'opération",
                "date de transaction", "dt règlement",
            ),
        ),
        Column(
            "amount", _("Amount paid"), ColumnType.AMOUNT,
            help=_("This row's own payment. A recovery is negative."),
            aliases=(
                "paid", "payment", "paid amount", "payment amount", "transaction amount",
                "montant", "règlement", "règlements", "paiement", "montant réglé", "montant payé",
                "montant du règlement", "mt règlement",
            ),
            allow_empty=True, minimum=-MAX_VALUE, maximum=MAX_VALUE, control_total=True,
        ),
        Column(
            "report_date", _("Report date"), ColumnType.DATE,
            help=_("Without it, a claim is reported at its first transaction."),
            aliases=(
                "reported date", "date reported", "notification date", "open date",
                "date de déclaration", "déclaration", "date d'ouverture", "dt déclaration",
            ),
            required=False, allow_empty=True,
        ),
        replace(
            CASE_RESERVE, required=False, allow_empty=True,
            help=_("What is still owed on the claim after this row. Empty if it is unchanged."),
        ),
        Column(
            "closed_date", _("Closing date"), ColumnType.DATE,
            help=_("Empty while the claim is open."),
            aliases=(
                "close date", "date closed", "closure date", "settlement date", "date de clôture",
                "clôture", "date de fermeture", "date de liquidation", "dt clôture",
            ),
            required=False, allow_empty=True,
        ),
        SEGMENT,
    ),
    template=(
        ("S001", "2024-03-14", "2024-04-22", 1200, "2024-03-18", 3000, "2025-02-17", "Motor"),
        ("S001", "2024-03-14", "2025-02-17", 2650, "2024-03-18", 0, "2025-02-17", "Motor"),
        ("S002", "2025-06-23", "2025-12-19", 800, "2025-07-15", 4500, None, "Motor"),
    ),
)
# fmt: on
