"""The names of the modules, risks and segments of a capital requirement."""

from actuarial_site.core.messages import _
from actuarial_site.core.names import fold

PROVISIONS = "life_provisions"
"""Not a risk: what a life valuation hands over for operational risk, the MCR and own funds."""

MODULES = {
    "market": _("Market"),
    "concentration": _("Concentration"),
    "counterparty": _("Counterparty default"),
    "life": _("Life"),
    "health": _("Health"),
    "non_life": _("Non-life"),
    "intangible": _("Intangible assets"),
    "operational": _("Operational"),
    PROVISIONS: _("Life provisions (not a charge)"),
}
RISKS = {
    "total": _("Entered as a whole"),
    "interest_up": _("Interest rates up"),
    "interest_down": _("Interest rates down"),
    "equity": _("Equity"),
    "property": _("Property"),
    "spread": _("Spread"),
    "concentration": _("Concentration"),
    "currency": _("Currency risk"),
    "type_1": _("Type 1 exposures"),
    "type_2": _("Type 2 exposures"),
    "mortality": _("Mortality"),
    "longevity": _("Longevity"),
    "disability": _("Disability"),
    "expense": _("Expense"),
    "revision": _("Revision"),
    "lapse": _("Lapse"),
    "lapse_up": _("Surrenders up"),
    "lapse_down": _("Surrenders down"),
    "lapse_mass": _("Mass surrender"),
    "catastrophe": _("Catastrophe"),
    "premium_reserve": _("Premium and reserve"),
    "nslt": _("Health similar to non-life"),
    "slt": _("Health similar to life"),
    "slt_lapse": _("Lapse of health similar to life"),
    "guaranteed": _("Guarantees and expenses"),
    "discretionary": _("Discretionary benefits"),
    "risk_margin": _("Risk margin"),
    "capital_at_risk": _("Capital at risk"),
}
INTEREST_SHOCKS = ("interest_up", "interest_down")
LAPSE_SHOCKS = ("lapse_up", "lapse_down", "lapse_mass")
OTHER_MARKET_RISKS = ("equity", "property", "spread", "concentration", "currency")
LIFE_LIKE_RISKS = ("mortality", "longevity", "disability", "expense", "revision")
NON_LIFE_RISKS = ("premium_reserve", "catastrophe", "lapse")
RISKS_OF = {
    "market": ("total", *INTEREST_SHOCKS, *OTHER_MARKET_RISKS),
    "concentration": ("total", "concentration"),
    "counterparty": ("total", "type_1", "type_2"),
    "life": ("total", *LIFE_LIKE_RISKS, "lapse", *LAPSE_SHOCKS, "catastrophe"),
    "health": ("total", "nslt", *NON_LIFE_RISKS, "slt", *LIFE_LIKE_RISKS, "slt_lapse"),
    "non_life": ("total", *NON_LIFE_RISKS),
    "intangible": ("total",),
    "operational": ("total",),
    PROVISIONS: ("guaranteed", "discretionary", "risk_margin", "capital_at_risk"),
}

HEALTH_SEGMENTS = {
    "medical_expense": _("Medical expense"),
    "income_protection": _("Income protection"),
    "workers_compensation": _("Workers' compensation"),
    "np_health": _("Non-proportional health reinsurance"),
}
NON_LIFE_SEGMENTS = {
    "motor_liability": _("Motor liability"),
    "other_motor": _("Other motor"),
    "marine_aviation_transport": _("Marine, aviation and transport"),
    "fire_property": _("Fire and other damage to property"),
    "general_liability": _("General liability"),
    "credit_suretyship": _("Credit and suretyship"),
    "legal_expenses": _("Legal expenses"),
    "assistance": _("Assistance"),
    "miscellaneous": _("Miscellaneous financial loss"),
    "np_casualty": _("Non-proportional casualty reinsurance"),
    "np_marine": _("Non-proportional marine reinsurance"),
    "np_property": _("Non-proportional property reinsurance"),
}
SEGMENTS = HEALTH_SEGMENTS | NON_LIFE_SEGMENTS

# Names that could be either of two segments, such as "auto" or "santé", are left to the user.
# fmt: off
SEGMENT_SPELLINGS = {
    "medical_expense": (
        "medical expenses", "frais médicaux", "frais de soins", "frais de santé", "maladie",
        "maladie-maternité",
    ),
    "income_protection": (
        "protection du revenu", "protection de revenu", "perte de revenus", "arrêt de travail",
    ),
    "workers_compensation": (
        "work injury", "indemnisation des travailleurs", "accidents du travail",
        "accident du travail", "accidents de travail", "accident de travail", "AT", "AT/MP",
    ),
    "np_health": ("réassurance santé non proportionnelle",),
    "motor_liability": (
        "motor vehicle liability", "motor third-party liability", "MTPL", "RC auto",
        "RC automobile", "auto RC", "responsabilité civile automobile",
    ),
    "other_motor": (
        "motor other", "motor own damage", "autre assurance des véhicules à moteur", "auto autres",
        "dommages auto", "auto dommages", "garanties annexes auto",
    ),
    "marine_aviation_transport": (
        "marine", "MAT", "transport", "maritime, aérienne et transport",
        "maritime, aviation et transport",
    ),
    "fire_property": (
        "fire", "property", "fire and property", "incendie", "dommages aux biens",
        "incendie et autres dommages aux biens",
    ),
    "general_liability": ("RC générale", "responsabilité civile générale"),
    "credit_suretyship": ("crédit", "caution", "crédit-caution", "crédit et cautionnement"),
    "legal_expenses": ("legal protection", "protection juridique"),
    "assistance": (),
    "miscellaneous": ("pertes pécuniaires", "pertes pécuniaires diverses"),
    "np_casualty": ("réassurance accidents non proportionnelle",),
    "np_marine": ("réassurance maritime, aérienne et transport non proportionnelle",),
    "np_property": ("réassurance dommages non proportionnelle",),
}
# fmt: on
_SEGMENT_OF = {
    fold(name): key
    for key, spellings in SEGMENT_SPELLINGS.items()
    for name in (key, SEGMENTS[key], *spellings)
}


def known_segment(name: str) -> str | None:
    """The key of the segment that has this English or French name."""
    return _SEGMENT_OF.get(fold(name))
