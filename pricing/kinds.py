"""The datasets that pricing reads."""

from actuarial_site.core.kinds import Column, ColumnType, Kind
from actuarial_site.core.messages import _
from pricing.product_kinds import PRODUCT_KINDS

# fmt: off
INSURED_ID = Column(
    "insured_id", _("Insured person"), ColumnType.IDENTIFIER,
    help=_("One for each person, not for each family."),
    aliases=(
        "member id", "member number", "insured number", "person id", "matricule",
        "num assuré", "numéro assuré", "num bénéficiaire", "id assuré", "id bénéficiaire",
        "identifiant", "identifiant assuré", "code assuré", "matricule assuré",
    ),
)
CATEGORY_NAMES = (
    "benefit", "peril", "coverage", "catégorie", "garantie", "poste",
    "famille d'actes", "poste de soins", "catégorie d'actes", "libellé garantie",
)
ACT_NAMES = (
    "act code", "procedure", "procedure code", "service", "treatment", "acte", "code acte",
    "libellé acte", "nature de l'acte", "type d'acte", "nature de prestation", "code prestation",
)

EXPERIENCE = Kind(
    key="experience",
    label=_("Claims experience"),
    description=_(
        "Exposure, claim counts and claim amounts. Any other column is kept as a rating factor."
    ),
    columns=(
        Column(
            "exposure", _("Exposure"), ColumnType.NUMBER,
            help=_("In years of cover. Each category's rows carry their own exposure."),
            aliases=(
                "earned exposure", "exposure years", "policy years", "exposition", "expo",
                "années police", "années risque", "années assurance", "durée d'exposition",
                "effectif exposé",
            ),
            minimum=0, control_total=True,
        ),
        Column(
            "claim_count", _("Claim count"), ColumnType.NUMBER,
            aliases=(
                "number of claims", "ClaimNb", "nombre de sinistres", "nb sinistres", "nb sin",
                "nbre sinistres", "nombre d'actes", "nb actes", "nclaims",
                "numclaims", "claims count", "nombre de dossiers",
            ),
            minimum=0, control_total=True,
        ),
        Column(
            "claim_amount", _("Claim amount"), ColumnType.AMOUNT,
            help=_("The total cost of the row's claims."),
            aliases=(
                "claims cost", "montant", "montant des sinistres", "charge", "charge de sinistres",
                "coût des sinistres", "coût total", "montant remboursé", "claim cost",
                "incurred claims", "total claim amount", "loss amount", "charge totale", "coût",
                "remboursements", "montant des prestations", "montant réglé",
            ),
            control_total=True,
        ),
        Column(
            "year", _("Year"), ColumnType.INTEGER,
            aliases=(
                "accident year", "calendar year", "année", "exercice", "année de survenance",
                "survenance", "exercice de survenance", "année de soins",
            ),
            required=False, minimum=1900, maximum=2200, factor=True,
        ),
        Column(
            "category", _("Category"), ColumnType.TEXT,
            help=_("A benefit or peril. Categories are priced one by one, then added."),
            aliases=CATEGORY_NAMES, required=False,
        ),
    ),
    template=(
        (1200, 310, 74400, 2024, "Pharmacy"), (1350, 362, 90500, 2025, "Pharmacy"),
        (1200, 95, 161500, 2024, "Optical"), (1350, 118, 206500, 2025, "Optical"),
    ),
    empty_together=("claim_count", "claim_amount"),
    keeps_other_columns=True,
)

INSURED = Kind(
    key="insured",
    label=_("Insured persons"),
    description=_("One row for each person and period of cover."),
    columns=(
        INSURED_ID,
        Column(
            "birth_date", _("Date of birth"), ColumnType.DATE,
            aliases=("date of birth", "DOB", "date de naissance", "naissance", "DDN", "né le"),
        ),
        Column(
            "start_date", _("Start of cover"), ColumnType.DATE,
            aliases=(
                "effective date", "entry date", "cover start", "date d'effet", "date de début",
                "date d'entrée", "date d'adhésion", "date d'affiliation", "début de couverture",
                "début de garantie",
            ),
        ),
        Column(
            "end_date", _("End of cover"), ColumnType.DATE,
            aliases=(
                "exit date", "termination date", "cover end", "date de fin", "date de sortie",
                "date de radiation", "date de résiliation", "fin de couverture", "fin de garantie",
            ),
            required=False, allow_empty=True,
        ),
        Column(
            "sex", _("Sex"), ColumnType.CODE, aliases=("gender", "sexe", "genre"),
            required=False, allow_empty=True, factor=True,
            codes={
                "male": ("M", "H", "man", "homme", "masculin", "monsieur", "ذكر"),
                "female": ("F", "woman", "femme", "féminin", "madame", "Mme", "أنثى"),
            },
        ),
        Column(
            "relation", _("Relation"), ColumnType.CODE,
            aliases=("relationship", "lien", "lien de parenté", "qualité", "type bénéficiaire"),
            required=False, allow_empty=True, factor=True,
            codes={
                "member": (
                    "A", "adhérent", "adhérente", "assuré", "assurée", "assuré principal",
                    "contract owner", "policyholder", "employee", "salarié", "titulaire",
                    "souscripteur", "lui-même",
                ),
                "spouse": ("C", "conjoint", "conjointe", "partner", "époux", "épouse"),
                "child": ("E", "enfant", "enfants", "children", "fils", "fille"),
            },
        ),
        Column(
            "product", _("Product"), ColumnType.TEXT, aliases=("produit", "gamme", "formule"),
            required=False, allow_empty=True, factor=True,
        ),
        Column(
            "contract_id", _("Contract"), ColumnType.IDENTIFIER,
            aliases=(
                "policy id", "policy number", "contract number", "num contrat",
                "numéro de contrat", "num police", "id contrat", "contrat", "police",
            ),
            required=False, allow_empty=True,
        ),
    ),
    template=(
        ("000101", "1980-04-23", "2024-01-01", None, "female", "member", "Comfort", "0042"),
        ("000102", "2012-09-15", "2024-01-01", "2025-06-30", "male", "child", "Comfort", "0042"),
    ),
    keeps_other_columns=True,
    derived_factors={"age": _("Age"), "year": _("Year")},
)

CLAIMS = Kind(
    key="claims",
    label=_("Claims of insured persons"),
    description=_("One row for each claim or act, with the person, the date and the amount paid."),
    columns=(
        INSURED_ID,
        Column(
            "date", _("Date of the claim"), ColumnType.DATE,
            help=_("When the care was given or the loss occurred, not when it was paid."),
            aliases=(
                "claim date", "date of service", "service date", "treatment date", "loss date",
                "date of loss", "occurrence date", "date de soins", "date des soins", "date soin",
                "date de survenance", "date du sinistre", "date sinistre", "date de l'acte",
                "date acte", "date de consultation",
            ),
        ),
        Column(
            "paid", _("Paid"), ColumnType.AMOUNT,
            help=_("What the insurer paid."),
            aliases=(
                "amount paid", "paid amount", "benefit paid", "reimbursed", "reimbursement",
                "claim amount", "amount", "montant remboursé", "remboursement", "remboursé",
                "montant réglé", "montant payé", "règlement", "mt remboursé", "mnt remb",
                "remboursement mutuelle", "remboursement complémentaire", "part assureur",
                "montant RC", "montant",
            ),
            allow_empty=True, control_total=True,
        ),
        Column(
            "act", _("Act"), ColumnType.TEXT, aliases=ACT_NAMES, required=False, allow_empty=True,
        ),
        Column(
            "category", _("Category"), ColumnType.TEXT,
            help=_("A benefit or peril. Without it, each act is a category."),
            aliases=CATEGORY_NAMES, required=False, allow_empty=True,
        ),
        Column(
            "cost", _("Cost"), ColumnType.AMOUNT,
            help=_("What the care cost, before any reimbursement."),
            aliases=(
                "billed", "billed amount", "actual cost", "total cost", "charged", "frais réels",
                "frais engagés", "montant engagé", "dépense", "dépense réelle", "montant facturé",
                "coût", "montant des frais",
            ),
            required=False, allow_empty=True, control_total=True,
        ),
        Column(
            "public_paid", _("Paid by the public scheme"), ColumnType.AMOUNT,
            aliases=(
                "social security", "state paid", "public scheme", "remboursement sécurité sociale",
                "remboursement SS", "remboursement sécu", "part sécu", "montant RO", "part RO",
                "remboursement RO", "régime obligatoire", "remboursement AMO", "part AMO",
                "remboursement CNSS", "remboursement CNOPS",
            ),
            required=False, allow_empty=True, control_total=True,
        ),
        Column(
            "units", _("Number of acts"), ColumnType.NUMBER,
            aliases=("quantity", "number of acts", "quantité", "qté", "nombre d'actes", "nb actes"),
            required=False, allow_empty=True,
        ),
    ),
    template=(
        ("000101", "2024-03-12", 160, "Specialist", "Consultations", 300, 100, 1),
        ("000102", "2024-11-04", 960, "Lenses", "Optical", 1500, 300, 2),
    ),
    keeps_other_columns=True,
)

ACT_CATEGORIES = Kind(
    key="act_categories",
    label=_("Categories of acts"),
    description=_("The category in which each act is priced."),
    columns=(
        Column("act", _("Act"), ColumnType.TEXT, aliases=ACT_NAMES),
        Column(
            "category", _("Category"), ColumnType.TEXT,
            aliases=(*CATEGORY_NAMES, "group", "groupe", "famille", "regroupement"),
        ),
    ),
    template=(("Specialist", "Consultations"), ("Lenses", "Optical"), ("Frames", "Optical")),
    max_rows=100_000,
)

LOSSES = Kind(
    key="losses",
    label=_("Individual losses"),
    description=_("One row for each loss, with its amount."),
    columns=(
        Column(
            "amount", _("Amount"), ColumnType.AMOUNT,
            aliases=(
                "loss", "loss amount", "claim amount", "claim size", "incurred", "paid", "montant",
                "montant du sinistre", "charge", "charge totale", "coût", "coût du sinistre",
                "montant remboursé", "montant réglé", "perte",
            ),
            control_total=True,
        ),
        Column(
            "date", _("Date"), ColumnType.DATE,
            aliases=(
                "loss date", "date of loss", "claim date", "occurrence date", "date du sinistre",
                "date sinistre", "date de survenance", "survenance", "date de soins",
            ),
            required=False, allow_empty=True,
        ),
    ),
    template=((18500, "2024-02-17"), (242000, "2024-09-03"), (7300, "2025-01-22")),
    keeps_other_columns=True,
)

LEVEL_VARIABLES = Kind(
    key="level_variables",
    label=_("Outside variables by level"),
    description=_(
        "One row for each region or other level, then columns of numbers that describe it, such "
        "as its doctors per head."
    ),
    columns=(
        Column(
            "level", _("Level"), ColumnType.TEXT,
            aliases=(
                "region", "zone", "area", "city", "activity", "modalité", "région", "département",
                "province", "ville", "commune", "activité",
            ),
        ),
    ),
    template=(("Casablanca-Settat",), ("Oriental",)),
    keeps_other_columns=True,
    max_rows=100_000,
)
# fmt: on

KINDS = (EXPERIENCE, INSURED, CLAIMS, ACT_CATEGORIES, LOSSES, LEVEL_VARIABLES, *PRODUCT_KINDS)
