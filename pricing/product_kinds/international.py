"""What a cover abroad is priced from: claims at home, and foreign price lists."""

from actuarial_site.core.kinds import Column, ColumnType, Kind
from actuarial_site.core.messages import _

from .health_contract import BENEFIT, FREQUENCY_ALIASES

# fmt: off
AGE_BANDS = Kind(
    key="age_bands",
    label=_("Claims by age band"),
    description=_("The frequency and average cost of claims at home, for each age band."),
    columns=(
        Column(
            "age_band", _("Age band"), ColumnType.TEXT,
            aliases=(
                "age", "age group", "age range", "band", "tranche d'âge", "classe d'âge",
                "groupe d'âge", "tranche",
            ),
        ),
        Column(
            "frequency", _("Frequency"), ColumnType.RATE,
            help=_("Claims per head and year."),
            aliases=(*FREQUENCY_ALIASES, "taux d'hospitalisation"), minimum=0,
        ),
        Column(
            "average_cost", _("Average cost"), ColumnType.AMOUNT,
            aliases=(
                "mean cost", "severity", "cost per claim", "coût moyen", "CM", "montant moyen",
                "coût moyen par sinistre", "sinistre moyen",
            ),
            minimum=0,
        ),
        Column(
            "exposure", _("Exposure"), ColumnType.NUMBER,
            help=_("Gives the age mix of the sales, unless you enter another."),
            aliases=("members", "headcount", "exposition", "effectif", "nombre d'assurés"),
            required=False, minimum=0, control_total=True,
        ),
    ),
    template=(("0-30", 0.02, 4500, 5200), ("31-60", 0.08, 9800, 4100), ("61+", 0.23, 13000, 700)),
    max_rows=200,
)

ZONE_COSTS = Kind(
    key="zone_costs",
    label=_("Costs by zone"),
    description=_("The price of each benefit in each zone abroad, and how often it is used."),
    columns=(
        Column(
            "zone", _("Zone"), ColumnType.TEXT,
            aliases=(
                "area", "region", "country", "zone géographique", "zone de couverture", "pays",
                "destination",
            ),
        ),
        BENEFIT,
        Column(
            "cost", _("Cost"), ColumnType.AMOUNT,
            help=_("Of one claim, in the row's currency."),
            aliases=(
                "price", "average cost", "unit cost", "coût", "coût moyen", "prix", "tarif",
                "montant", "coût unitaire",
            ),
            minimum=0,
        ),
        Column(
            "weight", _("Weight"), ColumnType.NUMBER,
            help=_("How often the benefit is used in its zone, on any scale."),
            aliases=("weighting", "poids", "pondération", "coefficient", "coef"), minimum=0,
        ),
        Column(
            "currency", _("Currency"), ColumnType.TEXT,
            help=_("The study's currency when empty."),
            aliases=("currency code", "ccy", "devise", "monnaie", "code devise"),
            required=False, allow_empty=True,
        ),
    ),
    template=(
        ("Europe", "Surgery", 2600, 4, "EUR"), ("Europe", "Intensive care", 3200, 1, "EUR"),
        ("America", "Surgery", 8800, 4, "USD"), ("America", "Intensive care", 10700, 1, "USD"),
    ),
    max_rows=20_000,
)
# fmt: on
