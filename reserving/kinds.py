"""The datasets that reserving reads."""

from actuarial_site.core.kinds import Column, ColumnType, Kind, Wide
from actuarial_site.core.messages import _

from .triangles.upload import check_triangle

# fmt: off
TRIANGLE = Kind(
    key="triangle",
    label=_("Run-off triangle"),
    description=_(
        "Claims by origin and development, cumulative or in increments: "
        "one cell to a row, or one origin to a row."
    ),
    columns=(
        Column(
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
        ),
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
        Column(
            "segment", _("Segment"), ColumnType.TEXT,
            help=_("Each segment is projected on its own."),
            aliases=(
                "line of business", "LoB", "portfolio", "class of business", "branche", "garantie",
                "portefeuille", "catégorie", "sous-catégorie", "ligne d'activité", "produit",
            ),
            required=False,
        ),
    ),
    template=(
        (2023, 1, 1000, "Motor"), (2023, 2, 1800, "Motor"), (2023, 3, 2100, "Motor"),
        (2024, 1, 1100, "Motor"), (2024, 2, 2050, "Motor"), (2025, 1, 1250, "Motor"),
    ),
    wide=Wide(row="origin", across="development", value="value"),
    max_rows=1_000_000,
    check=check_triangle,
)
# fmt: on

KINDS = (TRIANGLE,)
