"""The datasets that the capital requirement adds up."""

from collections.abc import Iterator

import pandas as pd

from actuarial_site.core.kinds import Column, ColumnType, Kind
from actuarial_site.core.messages import Message, _
from solvency.risks import PROVISIONS, known_segment
from solvency.rows import name_rows

MAX_ROWS = 10_000


def check_volumes(frame: pd.DataFrame) -> Iterator[Message]:
    if unknown := [name for name in frame["segment"].unique() if not known_segment(name)]:
        yield Message(
            "unknown_segments",
            _(
                "These are not names of Solvency II segments: {segments}. Say which segment each "
                "one belongs to when you launch the capital."
            ),
            segments=", ".join(unknown[:20]),
        )
    if (empty := frame[["premium_volume", "reserve_volume"]].isna().any(axis=1)).any():
        template = _("Row {rows}: a volume is empty, and counts as 0.")
        yield Message("empty_volumes", template, rows=name_rows(empty))


# fmt: off
CHARGES = Kind(
    key="charges",
    label=_("Capital charges"),
    description=_("The capital charge of each risk, before diversification."),
    columns=(
        Column(
            "module", _("Module"), ColumnType.CODE,
            aliases=("risk module", "module de risque", "famille de risque"),
            codes={
                "market": ("market risk", "marché", "risque de marché"),
                "concentration": ("risque de concentration",),
                "counterparty": (
                    "default", "counterparty default", "contrepartie", "défaut",
                    "risque de contrepartie", "défaut de contrepartie",
                ),
                "life": ("life underwriting", "vie", "souscription vie"),
                "health": ("health underwriting", "santé", "souscription santé"),
                "non_life": ("non-life underwriting", "non-vie", "souscription non-vie", "IARD"),
                "intangible": ("intangibles", "intangible assets", "actifs incorporels"),
                "operational": ("operational risk", "opérationnel", "risque opérationnel"),
                PROVISIONS: ("provisions vie",),
            },
        ),
        Column(
            "risk", _("Risk"), ColumnType.CODE,
            help=_('Empty, or "total", for a module that is entered as a whole.'),
            aliases=("sub-module", "sub-risk", "risque", "sous-module", "sous-risque"),
            allow_empty=True,
            codes={
                "total": ("all", "global", "ensemble"),
                "interest_up": (
                    "interest rate up", "interest rates up", "taux hausse", "hausse des taux",
                    "taux à la hausse",
                ),
                "interest_down": (
                    "interest rate down", "interest rates down", "taux baisse", "baisse des taux",
                    "taux à la baisse",
                ),
                "equity": ("equities", "action", "actions"),
                "property": ("real estate", "immobilier"),
                "spread": ("credit spread", "écart de taux", "écart de crédit"),
                "concentration": (),
                "currency": ("FX", "change", "devise", "devises"),
                "type_1": (),
                "type_2": (),
                "mortality": ("mortalité",),
                "longevity": ("longévité",),
                "disability": ("morbidity", "invalidité", "incapacité", "morbidité"),
                "expense": ("expenses", "frais", "dépenses"),
                "revision": (),
                "lapse": ("surrender", "rachat", "rachats", "cessation"),
                "lapse_up": ("surrenders up", "rachat hausse", "hausse des rachats"),
                "lapse_down": ("surrenders down", "rachat baisse", "baisse des rachats"),
                "lapse_mass": ("mass lapse", "mass surrender", "rachat massif"),
                "catastrophe": ("cat",),
                "premium_reserve": (
                    "premium and reserve", "primes et réserves", "prime et réserve",
                    "primes et provisions",
                ),
                "nslt": ("non-SLT", "santé non-SLT"),
                "slt": ("santé SLT",),
                "slt_lapse": ("rachat SLT",),
                "guaranteed": ("garanties",),
                "discretionary": ("bénéfices discrétionnaires",),
                "risk_margin": ("marge de risque",),
                "capital_at_risk": ("capitaux sous risque",),
            },
        ),
        Column(
            "amount", _("Amount"), ColumnType.AMOUNT,
            aliases=(
                "charge", "capital charge", "SCR", "capital", "montant", "CSR", "capital requis",
                "exigence de capital", "besoin en capital",
            ),
            minimum=0,
        ),
        Column(
            "regime", _("Regime"), ColumnType.TEXT,
            help=_("The regime that it was computed under, such as solvency_2. Empty means any."),
            aliases=("norme", "référentiel"), required=False, allow_empty=True,
        ),
        Column(
            "calibration", _("Calibration"), ColumnType.IDENTIFIER,
            help=_("A fingerprint of the shocks, which a life valuation writes. Leave it empty."),
            required=False, allow_empty=True,
        ),
    ),
    template=(
        ("market", "interest_up", 400000, None, None),
        ("market", "interest_down", 950000, None, None),
        ("market", "equity", 3100000, None, None),
        ("counterparty", "total", 380000, None, None),
        ("non_life", "catastrophe", 300000, None, None),
    ),
    max_rows=MAX_ROWS,
)

VOLUMES = Kind(
    key="volumes",
    label=_("Premium and reserve volumes"),
    description=_("Premiums and claims reserves by segment of health and non-life business."),
    columns=(
        Column(
            "segment", _("Segment"), ColumnType.TEXT,
            help=_("A Solvency II segment, or a name of your own that you map at the launch."),
            aliases=("line of business", "LoB", "branche", "ligne d'activité", "catégorie"),
        ),
        Column(
            "premium_volume", _("Premium volume"), ColumnType.AMOUNT,
            help=_("Net of reinsurance. Empty means none."),
            aliases=(
                "premium", "premiums", "earned premiums", "volume de primes", "volume primes",
                "primes", "primes acquises", "Vprem",
            ),
            allow_empty=True, minimum=0, control_total=True,
        ),
        Column(
            "reserve_volume", _("Reserve volume"), ColumnType.AMOUNT,
            help=_("The best estimate of outstanding claims, net of reinsurance."),
            aliases=(
                "reserve", "reserves", "claims reserves", "volume de réserves", "volume réserves",
                "volume de provisions", "provisions", "PSAP", "Vres",
            ),
            allow_empty=True, minimum=0, control_total=True,
        ),
        Column(
            "sigma_premium", _("Own premium sigma"), ColumnType.RATE,
            help=_("Empty means the regime's."),
            aliases=("premium sigma", "sigma primes", "écart-type primes", "volatilité primes"),
            required=False, allow_empty=True, minimum=0,
        ),
        Column(
            "sigma_reserve", _("Own reserve sigma"), ColumnType.RATE,
            help=_("Over one year. Empty means the regime's."),
            aliases=(
                "reserve sigma", "sigma réserves", "écart-type réserves", "volatilité réserves",
            ),
            required=False, allow_empty=True, minimum=0,
        ),
    ),
    template=(
        ("motor_liability", 9000000, 21000000, None, None),
        ("medical_expense", 3000000, 600000, None, 0.06),
    ),
    max_rows=MAX_ROWS,
    check=check_volumes,
)
# fmt: on
