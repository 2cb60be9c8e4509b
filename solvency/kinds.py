"""The datasets that solvency reads."""

from dataclasses import replace

from actuarial_site.core.kinds import Column, ColumnType, Kind
from actuarial_site.core.messages import _
from actuarial_site.maths.curve import check_curve
from solvency.capital_kinds import CHARGES, VOLUMES
from solvency.methods.exit_rates import check_exit_rates

# fmt: off
POLICY_ID = Column(
    "policy_id", _("Policy"), ColumnType.IDENTIFIER,
    aliases=(
        "policy", "policy number", "contract id", "num adhérent", "numéro adhérent",
        "num contrat", "numéro de contrat", "n° contrat", "num police", "n° police", "police",
        "contract number", "policy no", "id contrat", "id police", "contrat", "num adhésion",
    ),
)
PRODUCT = Column(
    "product", _("Product"), ColumnType.TEXT,
    aliases=(
        "product name", "product code", "produit", "libellé", "libellé produit", "nom du produit",
        "code produit",
    ),
)
AGE = Column(
    "age", _("Age"), ColumnType.INTEGER, help=_("A difference of calendar years."),
    aliases=("insured age", "attained age", "âge assuré", "âge atteint", "âge actuel"),
    required=False, allow_empty=True, in_years=True,
)
BIRTH_DATE = Column(
    "birth_date", _("Date of birth"), ColumnType.DATE,
    aliases=("date of birth", "DOB", "date de naissance", "date de naissance assuré", "DDN"),
    required=False, allow_empty=True,
)
SENIORITY = Column(
    "seniority", _("Seniority"), ColumnType.INTEGER,
    help=_("Calendar years since the effective date."),
    aliases=("policy duration", "ancienneté", "ancienneté du contrat"),
    required=False, allow_empty=True, in_years=True,
)
EFFECTIVE_DATE = Column(
    "effective_date", _("Effective date"), ColumnType.DATE,
    aliases=(
        "inception date", "issue date", "start date", "date d'effet", "date de souscription",
        "date d'effet du contrat", "date d'adhésion",
    ),
    required=False, allow_empty=True,
)

POLICIES = Kind(
    key="policies",
    label=_("Life policies"),
    description=_("Savings policies in force: one row for each policy, or group, and year end."),
    columns=(
        POLICY_ID,
        PRODUCT,
        Column(
            "year", _("Year"), ColumnType.INTEGER, help=_("The year end that the row describes."),
            aliases=("valuation year", "année", "année calcul", "exercice", "année d'inventaire"),
            minimum=1900, maximum=2200,
        ),
        AGE,
        BIRTH_DATE,
        SENIORITY,
        EFFECTIVE_DATE,
        Column(
            "reserve", _("Reserve"), ColumnType.AMOUNT,
            help=_("The statutory reserve of all the policies on the row."),
            aliases=(
                "account value", "mathematical reserve", "provision mathématique", "PM", "encours",
                "épargne", "provision", "montant PM", "PM de clôture", "épargne constituée",
                "épargne acquise", "montant de la réserve", "réserve mathématique",
            ),
            control_total=True,
        ),
        Column(
            "count", _("Policies"), ColumnType.NUMBER,
            help=_("How many policies the row stands for; 1 without this column."),
            aliases=(
                "policy count", "number of policies", "nombre", "nombre de contrats",
                "nb contrats", "effectif", "nombre de polices", "nombre d'adhérents",
            ),
            required=False, minimum=0, control_total=True,
        ),
        Column(
            "death_benefit", _("Death benefit"), ColumnType.AMOUNT,
            help=_("For each policy, paid on top of the reserve."),
            aliases=("sum assured", "capital décès", "garantie décès", "capital en cas de décès"),
            required=False, allow_empty=True, minimum=0,
        ),
        Column(
            "initial_premium", _("Initial premium"), ColumnType.AMOUNT,
            help=_("For each policy."),
            aliases=("first premium", "prime initiale", "versement initial"),
            required=False, allow_empty=True, minimum=0,
        ),
    ),
    one_of=(("age", "birth_date"), ("seniority", "effective_date")),
    template=(
        ("000101", "Savings", 2025, 45, None, 3, None, 125000, 1, 0, 50000),
        ("000102", "Savings", 2025, None, "1964-07-21", None, "2016-03-14", 48250.5, 1, 0, 20000),
    ),
)

EXITS = Kind(
    key="exits",
    label=_("Life exits"),
    description=_("Surrenders, deaths and maturities paid: one row for each payment."),
    columns=(
        POLICY_ID,
        PRODUCT,
        Column(
            "year", _("Payment year"), ColumnType.INTEGER,
            aliases=(
                "payment year", "exit year", "année", "année de règlement", "exercice",
                "année de paiement", "année de sortie", "exercice de règlement",
            ),
            required=False, allow_empty=True, minimum=1900, maximum=2200,
        ),
        Column(
            "date", _("Payment date"), ColumnType.DATE,
            aliases=(
                "payment date", "exit date", "date de règlement", "date de paiement",
                "date de sortie", "date de prestation",
            ),
            required=False, allow_empty=True,
        ),
        Column(
            "type", _("Type"), ColumnType.CODE,
            aliases=(
                "exit type", "cause", "type de prestation", "type de sortie", "motif",
                "motif de sortie", "nature de la prestation",
            ),
            codes={
                "partial_surrender": ("rachat partiel", "rachats partiels", "RP", "withdrawal"),
                "full_surrender": ("total surrender", "rachat total", "rachats totaux", "RT"),
                "death": ("décès", "décès naturel", "décès accidentel", "DC"),
                "maturity": (
                    "liquidation en capital", "liquidation", "terme", "échéance", "échu",
                    "capital échu", "arrivée à terme", "maturité",
                ),
            },
        ),
        Column(
            "amount", _("Amount"), ColumnType.AMOUNT,
            aliases=(
                "amount paid", "montant", "montant prestation", "montant réglé", "montant payé",
                "montant du règlement",
            ),
            control_total=True,
        ),
        AGE,
        BIRTH_DATE,
        replace(EFFECTIVE_DATE, required=True, allow_empty=False),
        Column(
            "term_date", _("Term date"), ColumnType.DATE,
            aliases=("maturity date", "date de terme", "date d'échéance"),
            required=False, allow_empty=True,
        ),
        Column(
            "validation_year", _("Validation year"), ColumnType.INTEGER,
            aliases=("année de validation",),
            required=False, allow_empty=True, minimum=1900, maximum=2200,
        ),
    ),
    one_of=(("year", "date", "validation_year"), ("age", "birth_date")),
    template=(
        ("000101", "Savings", 2025, None, "partial_surrender", 15000, 45, None, "2022-05-17",
         None, None),
        ("000087", "Savings", 2025, None, "death", 86400.5, 71, None, "2011-10-28", None, None),
    ),
)

EXIT_RATES = Kind(
    key="exit_rates",
    label=_("Exit rates"),
    description=_("Yearly rates of surrender, death and maturity by age and seniority."),
    columns=(
        PRODUCT,
        Column(
            "cause", _("Cause"), ColumnType.CODE, aliases=("motif", "type de sortie"),
            codes={
                "surrender": ("lapse", "rachat", "rachats", "rachat total"),
                "death": ("décès", "décès naturel", "mortalité"),
                "maturity": ("terme", "échéance", "liquidation", "liquidation en capital"),
            },
        ),
        Column(
            "basis", _("Basis"), ColumnType.CODE, aliases=("base", "assiette"),
            codes={"amount": ("montant", "en montant"), "count": ("nombre", "en nombre")},
        ),
        replace(AGE, help=_("Empty means every age."), minimum=0, maximum=130),
        replace(SENIORITY, required=True, allow_empty=False, minimum=0, maximum=130),
        Column(
            "rate", _("Rate"), ColumnType.RATE, aliases=("exit rate", "taux", "taux de sortie"),
            minimum=0, maximum=1,
        ),
    ),
    template=tuple(
        ("Savings", cause, basis, None, 0, rate)
        for cause, rate in (("surrender", 0.08), ("death", 0.004), ("maturity", 0.01))
        for basis in ("amount", "count")
    ),
    max_rows=5_000_000,
    check=check_exit_rates,
)

CURVE = Kind(
    key="curve",
    label=_("Zero-coupon curve"),
    description=_("Annually compounded zero-coupon rates by maturity."),
    columns=(
        Column(
            "maturity", _("Time to maturity"), ColumnType.NUMBER, help=_("In years."),
            aliases=("term", "tenor", "years", "maturité", "échéance", "durée", "année", "terme"),
            minimum=0, maximum=200, in_years=True,
        ),
        Column(
            "rate", _("Rate"), ColumnType.RATE,
            aliases=(
                "zero rate", "spot rate", "zero-coupon rate", "risk-free rate", "taux",
                "taux zéro-coupon", "taux ZC", "ZC", "zéro-coupon", "taux spot",
                "taux sans risque", "taux d'actualisation",
            ),
            minimum=-0.1, maximum=0.5,
        ),
    ),
    template=((1, 0.024), (2, 0.0255), (5, 0.028), (10, 0.034), (20, 0.042)),
    max_rows=100_000,
    check=check_curve,
)

TREASURY_RATES = Kind(
    key="treasury_rates",
    label=_("Treasury rates"),
    description=_("Bank Al-Maghrib's reference rates of Treasury bonds, as the bank exports them."),
    columns=(
        Column(
            "maturity_date", _("Maturity date"), ColumnType.DATE,
            aliases=("maturity", "date of maturity", "date d'échéance", "échéance"),
        ),
        Column(
            "rate", _("Rate"), ColumnType.RATE,
            help=_("A money-market rate up to 365 days, and a yield to maturity after."),
            aliases=("weighted average rate", "yield", "taux moyen pondéré", "TMP", "taux"),
            minimum=-0.1, maximum=0.5,
        ),
        Column(
            "value_date", _("Value date"), ColumnType.DATE,
            aliases=("date of value", "settlement date", "date de la valeur", "date de valeur"),
        ),
    ),
    template=(
        ("2026-06-15", 0.0228, "2025-12-31"),
        ("2030-10-14", 0.0274, "2025-12-31"),
        ("2045-08-14", 0.0352, "2025-12-31"),
    ),
    max_rows=10_000,
)
# fmt: on

KINDS = (POLICIES, EXITS, EXIT_RATES, CURVE, TREASURY_RATES, CHARGES, VOLUMES)
