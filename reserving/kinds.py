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
            ),
            codes={"prior": ("antérieur", "antérieurs", "antérieures", "exercices antérieurs")},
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
            ),
        ),
        Column(
            "value", _("Value"), ColumnType.AMOUNT,
            help=_("Paid, incurred or a count. An empty cell is unknown, which is not zero."),
            aliases=(
                "values", "amount", "paid", "incurred", "cumulative paid", "valeur", "montant",
                "règlements", "règlements cumulés", "paiements", "charge", "montant réglé",
            ),
            allow_empty=True, control_total=True,
        ),
        Column(
            "segment", _("Segment"), ColumnType.TEXT,
            help=_("Each segment is projected on its own."),
            aliases=("line of business", "LoB", "branche", "garantie", "portefeuille"),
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
