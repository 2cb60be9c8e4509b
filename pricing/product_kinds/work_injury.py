"""A work-injury portfolio: what each policy declared and paid, and its claims."""

from actuarial_site.core.kinds import Column, ColumnType, Kind
from actuarial_site.core.messages import _

# fmt: off
POLICY = Column(
    "policy_id", _("Policy"), ColumnType.IDENTIFIER,
    aliases=(
        "policy", "policy number", "contract", "contract id", "contract number", "police",
        "num police", "numéro de police", "id police", "contrat", "num contrat",
        "numéro de contrat",
    ),
)

ENDORSEMENTS = Kind(
    key="endorsements",
    label=_("Work-injury endorsements"),
    description=_("One row for each policy and period, with its payroll, tariff rate and premium."),
    columns=(
        POLICY,
        Column(
            "start_date", _("Start of the period"), ColumnType.DATE,
            aliases=(
                "start", "effective date", "date d'effet", "effet", "date de début", "début",
                "date d'effet avenant", "date avenant", "début de période",
            ),
        ),
        Column(
            "end_date", _("End of the period"), ColumnType.DATE,
            aliases=(
                "end", "expiry date", "expiry", "date de fin", "fin", "date d'échéance",
                "échéance", "date d'expiration", "fin de période", "date de fin d'effet",
            ),
        ),
        Column(
            "activity", _("Activity"), ColumnType.TEXT,
            aliases=(
                "industry", "trade", "sector", "activity code", "activité", "code activité",
                "libellé activité", "secteur", "secteur d'activité", "profession",
            ),
            allow_empty=True,
        ),
        Column(
            "payroll", _("Payroll"), ColumnType.AMOUNT,
            help=_("An empty or zero payroll is filled from the policy's other rows."),
            aliases=(
                "wages", "wage bill", "salaries", "masse salariale", "MS", "salaires", "assiette",
                "assiette de prime", "masse salariale déclarée",
            ),
            allow_empty=True, minimum=0, control_total=True,
        ),
        Column(
            "reference_rate", _("Tariff rate"), ColumnType.RATE,
            help=_("The tariff's rate on payroll, before any discount or surcharge."),
            aliases=(
                "tariff rate", "technical rate", "book rate", "rate", "taux de référence",
                "taux technique", "taux tarif", "taux de base", "taux",
            ),
            allow_empty=True, minimum=0, maximum=1,
        ),
        Column(
            "premium", _("Premium charged"), ColumnType.AMOUNT,
            help=_("For the row's period, without tax."),
            aliases=(
                "charged premium", "written premium", "net premium", "prime", "prime nette",
                "prime émise", "prime appliquée", "prime commerciale", "prime HT", "cotisation",
            ),
            control_total=True,
        ),
        Column(
            "region", _("Region"), ColumnType.TEXT,
            aliases=("area", "city", "zone", "ville", "province", "zone géographique"),
            required=False, allow_empty=True,
        ),
        Column(
            "inception_date", _("Start of the policy"), ColumnType.DATE,
            help=_("Gives the seniority. Without it, the policy starts with its first row."),
            aliases=(
                "inception", "original inception date", "date de souscription",
                "date de première souscription", "date d'effet initiale", "date de création",
            ),
            required=False, allow_empty=True,
        ),
    ),
    template=(
        ("0042", "2024-01-01", "2024-12-31", "Building", 1800000, 0.04, 61200, "Rabat", None),
        ("0042", "2025-01-01", "2025-12-31", "Building", None, 0.04, 63000, "Rabat", None),
        ("0057", "2024-07-01", "2025-06-30", "Retail", 420000, 0.008, 3500, "Tanger", None),
    ),
)

POLICY_CLAIMS = Kind(
    key="policy_claims",
    label=_("Claims by policy"),
    description=_("One row for each claim, with its policy, date and incurred cost."),
    columns=(
        POLICY,
        Column(
            "date", _("Date of the accident"), ColumnType.DATE,
            aliases=(
                "accident date", "loss date", "claim date", "occurrence date",
                "date de survenance", "survenance", "date du sinistre", "date d'accident",
            ),
        ),
        Column(
            "incurred", _("Incurred cost"), ColumnType.AMOUNT,
            help=_("Payments and case reserves, in the money of the accident year."),
            aliases=(
                "incurred cost", "incurred amount", "claim amount", "cost", "amount", "charge",
                "charge totale", "charge de sinistre", "coût", "coût total", "montant",
            ),
            minimum=0, control_total=True,
        ),
    ),
    template=(("0042", "2024-03-18", 14200), ("0057", "2025-02-27", 3900)),
)
# fmt: on
