"""What a health contract is designed from: its benefits, members' wishes and its rivals."""

from actuarial_site.core.kinds import Column, ColumnType, Kind
from actuarial_site.core.messages import _

# fmt: off
BENEFIT = Column(
    "benefit", _("Benefit"), ColumnType.TEXT,
    aliases=(
        "benefit name", "act", "treatment", "service", "garantie", "libellé garantie", "acte",
        "libellé acte", "prestation", "sous-poste", "sous-catégorie", "type de soins", "soins",
    ),
)
FREQUENCY_ALIASES = (
    "claim frequency", "claims per head", "fréquence", "fréquence annuelle", "freq",
    "fréquence de sinistres", "fréquence des sinistres", "fréquence moyenne",
)

BENEFITS = Kind(
    key="benefits",
    label=_("Health benefits"),
    description=_("One row for each benefit, with its yearly cost per head."),
    columns=(
        BENEFIT,
        Column(
            "category", _("Category"), ColumnType.TEXT,
            aliases=(
                "group", "family", "catégorie", "poste", "grand poste", "poste de soins",
                "famille", "famille d'actes",
            ),
            required=False, allow_empty=True,
        ),
        Column(
            "annual_cost", _("Yearly cost per head"), ColumnType.AMOUNT,
            help=_("The whole cost of the care, before the public scheme and any contract."),
            aliases=(
                "yearly cost", "cost per head", "annual cost per head", "coût annuel",
                "coût annuel moyen", "coût par tête", "coût annuel par tête", "frais réels",
                "frais réels annuels", "dépense annuelle", "dépense par tête",
                "consommation annuelle",
            ),
            minimum=0, control_total=True,
        ),
        Column(
            "public_rate", _("Public scheme's rate"), ColumnType.RATE,
            help=_("The share of that cost that the public scheme pays."),
            aliases=(
                "public share", "social security rate", "taux sécurité sociale", "taux SS",
                "taux sécu", "taux RO", "taux régime obligatoire", "taux AMO", "part RO",
                "part sécurité sociale", "taux de remboursement SS", "taux régime de base",
            ),
            required=False, allow_empty=True, minimum=0, maximum=1,
        ),
        Column(
            "form", _("Form of the guarantee"), ColumnType.CODE,
            help=_("A percentage of the cost when empty."),
            aliases=(
                "guarantee type", "forme", "type de garantie", "forme de la garantie",
                "expression de la garantie", "mode de remboursement",
            ),
            required=False, allow_empty=True,
            codes={
                "percent": ("percentage", "rate", "pourcentage", "taux", "pourcent"),
                "lump_sum": ("yearly limit", "limit", "forfait", "forfaitaire", "plafond"),
                "full": ("actual cost", "in full", "frais réels", "intégral", "intégralité"),
            },
        ),
        Column(
            "weight", _("Weight"), ColumnType.NUMBER,
            help=_("How much members value the benefit, on any scale. A survey replaces it."),
            aliases=("importance", "preference", "poids", "pondération", "préférence"),
            required=False, allow_empty=True, minimum=0,
        ),
        Column(
            "frequency", _("Frequency"), ColumnType.NUMBER,
            help=_("Claims per head and year. A lump sum needs it, or the claims themselves."),
            aliases=FREQUENCY_ALIASES,
            required=False, allow_empty=True, minimum=0,
        ),
        Column(
            "cost_cv", _("Coefficient of variation"), ColumnType.NUMBER,
            help=_("Of a claimant's yearly cost left after the public scheme. 1 when empty."),
            aliases=("CV", "coefficient of variation", "coefficient de variation", "CV du coût"),
            required=False, allow_empty=True, minimum=0, maximum=100,
        ),
        Column(
            "basis", _("Basis of the cost"), ColumnType.CODE,
            help=_(
                'Write "paid" where the yearly cost is only what a contract paid. The analysis '
                "then asks what share of the whole cost that was."
            ),
            aliases=("cost basis", "base du coût", "nature du coût"),
            required=False, allow_empty=True,
            codes={
                "cost": ("whole cost", "coût", "frais réels", "dépense"),
                "paid": ("payé", "réglé", "remboursé", "remboursement"),
            },
        ),
    ),
    template=(
        ("Specialist", "Routine care", 85, 0.55, "percent", 8, 2.7, None, "cost"),
        ("Lenses", "Optical", 65, 0.1, "lump_sum", 7, 0.45, 0.8, "cost"),
        ("Daily hospital charge", "Hospital", 2, 0, "full", None, 0.08, None, "cost"),
    ),
    max_rows=10_000,
)

SURVEY = Kind(
    key="survey",
    label=_("Survey of members"),
    description=_(
        "One row for each respondent. Each other column is named after a benefit or a category, "
        "and holds the mark given to it."
    ),
    columns=(
        Column(
            "respondent", _("Respondent"), ColumnType.IDENTIFIER,
            aliases=(
                "respondent id", "response id", "id", "timestamp", "répondant", "id répondant",
                "num répondant", "identifiant", "numéro", "num questionnaire", "horodateur",
                "matricule",
            ),
        ),
        Column(
            "age", _("Age"), ColumnType.NUMBER,
            help=_("Lets the answers be weighted to the portfolio's age mix."),
            aliases=("respondent age", "your age", "âge du répondant", "votre âge"),
            required=False, allow_empty=True, minimum=0, maximum=120, in_years=True,
        ),
    ),
    template=(("001", 34), ("002", 58)),
    keeps_other_columns=True,
)

MARKET_CONTRACTS = Kind(
    key="market_contracts",
    label=_("Market contracts"),
    description=_("The guarantees of other health contracts: a row for each contract and benefit."),
    columns=(
        Column(
            "contract", _("Contract"), ColumnType.TEXT,
            aliases=(
                "product", "plan", "competitor", "insurer", "contrat", "produit", "formule",
                "offre", "concurrent", "assureur", "mutuelle",
            ),
        ),
        BENEFIT,
        Column(
            "rate", _("Share of the cost"), ColumnType.RATE,
            help=_("What the contract pays on top of the public scheme. 100% is the actual cost."),
            aliases=(
                "percent", "percentage", "cover rate", "taux", "pourcentage",
                "taux de remboursement", "taux de prise en charge",
            ),
            required=False, allow_empty=True, minimum=0, maximum=1,
        ),
        Column(
            "lump_sum", _("Yearly lump sum"), ColumnType.AMOUNT,
            help=_("With a share of the cost as well, it is the yearly limit of that share."),
            aliases=("limit", "yearly limit", "forfait", "forfait annuel", "plafond"),
            required=False, allow_empty=True, minimum=0,
        ),
        Column(
            "premium", _("Yearly premium"), ColumnType.AMOUNT,
            help=_("Per head, on one of the contract's rows or on all of them."),
            aliases=("price", "prime", "prime annuelle", "cotisation", "cotisation annuelle"),
            required=False, allow_empty=True, minimum=0,
        ),
    ),
    template=(
        ("Essential", "Specialist", 0.25, None, 340), ("Essential", "Lenses", None, 100, 340),
        ("Comfort", "Specialist", 0.4, None, 520), ("Comfort", "Lenses", None, 200, 520),
    ),
    one_of=(("rate", "lump_sum"),),
    max_rows=10_000,
)
# fmt: on
