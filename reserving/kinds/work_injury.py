"""Injured workers, their dependants, and the life table that values their annuities."""

from dataclasses import replace

from actuarial_site.core.kinds import Column, ColumnType, Kind
from actuarial_site.core.messages import _
from reserving.methods.annuities import check_mortality
from reserving.triangles.limits import MAX_VALUE

from .claims import CLAIM_ID
from .ledgers import YEAR_OF_ORIGIN

OLDEST = 130

# fmt: off
MORTALITY = Kind(
    key="mortality",
    label=_("Mortality table"),
    description=_("For each age, the survivors or the probability of dying within the year."),
    columns=(
        Column(
            "age", _("Age"), ColumnType.INTEGER, aliases=("x", "age x", "âge atteint"),
            minimum=0, maximum=OLDEST, in_years=True,
        ),
        Column(
            "lx", _("Survivors"), ColumnType.NUMBER,
            aliases=(
                "lives", "number alive", "survivants", "vivants", "nombre de survivants",
                "nombre de vivants", "survivants lx",
            ),
            required=False, allow_empty=True, minimum=0, maximum=MAX_VALUE,
        ),
        Column(
            "qx", _("Probability of death"), ColumnType.RATE,
            aliases=(
                "mortality rate", "death rate", "death probability", "taux de mortalité",
                "quotient de mortalité", "probabilité de décès", "taux de décès",
            ),
            required=False, allow_empty=True, minimum=0, maximum=1,
        ),
    ),
    template=((103, 1000, 0.55), (104, 450, 0.6), (105, 180, 0.95), (106, 9, 1)),
    one_of=(("lx", "qx"),),
    max_rows=1_000,
    check=check_mortality,
)

INJURY_CLAIMS = Kind(
    key="injury_claims",
    label=_("Work-injury claims"),
    description=_("One row for each claim: its booked cost, the victim's wage and the injury."),
    columns=(
        CLAIM_ID,
        replace(YEAR_OF_ORIGIN, help=_("The accident year.")),
        Column(
            "incurred", _("Incurred"), ColumnType.AMOUNT,
            help=_("The booked cost under the former law, care included."),
            aliases=(
                "incurred cost", "total incurred", "cost", "total cost", "charge", "charge totale",
                "charge sinistre", "coût", "coût total", "coût du sinistre",
            ),
            minimum=0, maximum=MAX_VALUE, control_total=True,
        ),
        Column(
            "wage", _("Wage"), ColumnType.AMOUNT,
            aliases=(
                "salary", "pay", "earnings", "salaire", "rémunération", "salaire de base",
                "salaire brut", "montant du salaire",
            ),
            minimum=0, maximum=MAX_VALUE,
        ),
        Column(
            "wage_period", _("Wage period"), ColumnType.CODE,
            aliases=(
                "period", "pay period", "wage basis", "pay frequency", "période", "périodicité",
                "périodicité du salaire", "période de salaire", "type de salaire", "mode de paie",
                "unité de salaire",
            ),
            codes={
                "hourly": ("hour", "per hour", "horaire", "heure", "par heure"),
                "weekly": ("week", "per week", "hebdomadaire", "hebdo", "semaine", "par semaine"),
                "monthly": ("month", "per month", "mensuel", "mensuelle", "mois", "par mois"),
            },
        ),
        Column(
            "days_off", _("Days off"), ColumnType.NUMBER,
            help=_("Days that earn the daily allowance. Empty if there are none."),
            aliases=(
                "days", "days lost", "days off work", "lost days", "jours", "jours d'arrêt",
                "nombre de jours", "nb jours", "nombre de jours d'arrêt", "durée d'arrêt", "ITT",
                "jours ITT", "durée ITT", "jours indemnisés",
            ),
            allow_empty=True, minimum=0, maximum=20_000,
        ),
        Column(
            "disability_rate", _("Disability rate"), ColumnType.RATE,
            help=_("Permanent disability. Empty if there is none."),
            aliases=(
                "disability", "permanent disability", "impairment", "IPP", "taux IPP",
                "taux d'IPP", "taux d'incapacité", "incapacité", "incapacité permanente",
                "taux d'invalidité",
            ),
            allow_empty=True, minimum=0, maximum=1,
        ),
        Column(
            "age", _("Age"), ColumnType.INTEGER,
            help=_("When the annuity starts. It is needed with a disability rate."),
            aliases=("victim age", "claimant age", "âge victime", "âge de la victime"),
            allow_empty=True, minimum=0, maximum=OLDEST, in_years=True,
        ),
    ),
    template=(
        ("S001", 2014, 6500, 3600, "monthly", 35, None, 41),
        ("S002", 2014, 98000, 16, "hourly", 120, 0.25, 33),
        ("S003", 2013, 420000, 900, "weekly", None, None, 47),
    ),
)

DEPENDANTS = Kind(
    key="dependants",
    label=_("Dependants of work-injury victims"),
    description=_("One row for each person who is owed an annuity after a death at work."),
    columns=(
        CLAIM_ID,
        Column(
            "relation", _("Relation"), ColumnType.CODE,
            aliases=(
                "relationship", "kinship", "lien", "lien de parenté", "parenté", "qualité",
                "ayant droit", "type d'ayant droit", "type de bénéficiaire",
            ),
            codes={
                "spouse": (
                    "widow", "widower", "wife", "husband", "conjoint", "conjointe", "veuve", "veuf",
                    "épouse", "époux", "conjoint survivant",
                ),
                "divorced_spouse": (
                    "divorced", "former spouse", "ex-spouse", "ex-wife", "divorcé", "divorcée",
                    "conjoint divorcé", "épouse divorcée", "ex-conjoint", "ex-épouse",
                ),
                "child": ("son", "daughter", "enfant", "fils", "fille", "descendant"),
                "full_orphan": (
                    "double orphan", "child who lost both parents", "orphelin total",
                    "orphelin de père et de mère", "orphelin de père et mère", "orphelin double",
                ),
                "parent": ("father", "mother", "ascendant", "ascendante", "père", "mère"),
            },
        ),
        Column(
            "age", _("Age"), ColumnType.INTEGER, help=_("When the annuity starts."),
            aliases=("dependant age", "âge de l'ayant droit", "âge du bénéficiaire"),
            minimum=0, maximum=OLDEST, in_years=True,
        ),
        Column(
            "status", _("Child's status"), ColumnType.CODE, help=_("Ordinary if empty."),
            aliases=("situation", "statut", "situation de l'enfant", "statut de l'enfant"),
            codes={
                "ordinary": ("none", "normal", "ordinaire", "aucun"),
                "apprentice": ("apprenticeship", "apprenti", "apprentie", "apprentissage"),
                "student": ("studying", "étudiant", "étudiante", "études", "scolarisé", "élève"),
                "disabled": ("handicapped", "handicapé", "handicapée", "infirme", "invalide"),
            },
            required=False, allow_empty=True,
        ),
        Column(
            "alimony", _("Yearly alimony"), ColumnType.AMOUNT,
            help=_("Needed for a divorced spouse."),
            aliases=("maintenance", "pension alimentaire", "pension alimentaire annuelle"),
            required=False, allow_empty=True, minimum=0, maximum=MAX_VALUE,
        ),
    ),
    template=(
        ("S003", "spouse", 43, None, None),
        ("S003", "child", 19, "student", None),
        ("S003", "divorced_spouse", 49, None, 6000),
    ),
)
# fmt: on
