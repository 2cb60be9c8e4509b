"""The datasets that pricing reads."""

from actuarial_site.core.kinds import Column, ColumnType, Kind
from actuarial_site.core.messages import _
from pricing.product_kinds import PRODUCT_KINDS

# fmt: off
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
            aliases=(
                "benefit", "peril", "coverage", "catégorie", "garantie", "poste",
                "famille d'actes", "poste de soins", "catégorie d'actes", "libellé garantie",
            ),
            required=False,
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
        Column(
            "insured_id", _("Insured"), ColumnType.IDENTIFIER,
            aliases=(
                "member id", "member number", "insured number", "person id", "matricule",
                "num assuré", "numéro assuré", "num bénéficiaire", "id assuré", "id bénéficiaire",
                "identifiant", "identifiant assuré", "code assuré", "matricule assuré",
            ),
        ),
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
            required=False, allow_empty=True,
            codes={
                "male": ("M", "H", "man", "homme", "masculin", "monsieur", "ذكر"),
                "female": ("F", "woman", "femme", "féminin", "madame", "Mme", "أنثى"),
            },
        ),
        Column(
            "relation", _("Relation"), ColumnType.CODE,
            aliases=("relationship", "lien", "lien de parenté", "qualité", "type bénéficiaire"),
            required=False, allow_empty=True,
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
            required=False, allow_empty=True,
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
)
# fmt: on

KINDS = (EXPERIENCE, INSURED, *PRODUCT_KINDS)
