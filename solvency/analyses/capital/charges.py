"""Check the charges, and pick those that belong to a regime."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.core.names import fold
from solvency import risks
from solvency.regimes import title_of
from solvency.regimes.choice import Chosen

from .params import CapitalParams
from .sources import TYPED, gather, source_name

DTYPES = {
    "module": "str",
    "risk": "str",
    "amount": "float64",
    "regime": "str",
    "calibration": "str",
}
REGIME_SPELLINGS = {
    "solvency_2": ("solvency II", "solvabilité 2", "solvabilité II", "S2", "SII"),
    "sbr_2018": ("SBR",),
}
PARTS_OF = {
    **{(module, "total"): own[1:] for module, own in risks.RISKS_OF.items() if own[0] == "total"},
    ("life", "lapse"): risks.LAPSE_SHOCKS,
    ("health", "nslt"): ("premium_reserve", "lapse"),
    ("health", "slt"): (*risks.LIFE_LIKE_RISKS, "slt_lapse"),
}
MAX_PROBLEMS = 10


@dataclass(frozen=True, eq=False)
class Charges:
    rows: pd.DataFrame
    """`foreign` flags those that were computed with other shocks than the regime's."""

    @property
    def amounts(self) -> dict[tuple[str, str], float]:
        sums = self.rows.groupby(["module", "risk"], as_index=False)["amount"].sum()
        return {(module, risk): amount for module, risk, amount in sums.to_numpy()}


def read_charges(given: pd.DataFrame | None, params: CapitalParams) -> pd.DataFrame:
    rows = gather(given, params.charges, DTYPES)
    rows = rows.fillna({"risk": "total", "regime": "", "calibration": ""})
    if problems := list(_misplaced(rows)):
        raise InputError.of(problems[:MAX_PROBLEMS])
    rows.loc[rows["module"] == "concentration", ["module", "risk"]] = ["market", "concentration"]
    return rows


def _misplaced(rows: pd.DataFrame) -> Iterator[Problem]:
    template = _(
        '{source}, row {line}: the module "{module}" has no risk "{risk}". Its risks are: {known}.'
    )
    for source, line, module, risk in rows[["source", "line", "module", "risk"]].to_numpy():
        if risk not in risks.RISKS_OF[module]:
            message = Message(
                "unknown_risk",
                template,
                source=source_name(source),
                line=line,
                module=module,
                risk=risk,
                known=", ".join(risks.RISKS_OF[module]),
            )
            yield Problem(message, "params.charges" if source == TYPED else "inputs.charges")


def charges_under(regime: Chosen, rows: pd.DataFrame) -> Charges:
    """Where a source gives a module under several regimes, only the best match counts."""
    spellings = (regime.key, regime.rules.title, *REGIME_SPELLINGS.get(regime.key, ()))
    same_name = rows["regime"].map(fold).isin({fold(name) for name in spellings})
    same_shocks = rows["calibration"] == regime.rules.life.fingerprint
    ranked = rows.assign(name=same_name, shocks=same_shocks)[rows["regime"] != ""]
    ranked = ranked.sort_values(["name", "shocks"], ascending=False, kind="stable")
    best = ranked.groupby(["source", "module"])["regime"].transform("first").reindex(rows.index)
    kept = (rows["regime"] == "") | (rows["regime"] == best)
    fits = same_shocks.where(rows["calibration"] != "", same_name | (rows["regime"] == ""))
    own = rows.assign(foreign=~fits.astype(bool))[kept]
    _refuse_totals_beside_their_parts(own)
    return Charges(own)


def _refuse_totals_beside_their_parts(rows: pd.DataFrame) -> None:
    for (source, module), own in rows[rows["amount"] > 0].groupby(["source", "module"]):
        for line, risk in own[["line", "risk"]].to_numpy():
            parts = set(PARTS_OF.get((str(module), risk), ())) - {"concentration"}
            if own["risk"].isin(parts).any():
                raise InputError(
                    "total_and_parts",
                    _(
                        '{source}, row {line}: "{module}, {risk}" is given as a whole beside its '
                        "own parts, and would count twice. Keep either the whole or the parts."
                    ),
                    source=source_name(source),
                    line=line,
                    module=str(module),
                    risk=risk,
                ).at("params.charges" if source == TYPED else "inputs.charges")


def foreign_warnings(regime: Chosen, charges: Charges) -> Iterator[Message]:
    foreign = charges.rows.loc[charges.rows["foreign"], ["source", "regime"]].drop_duplicates()
    for source, other in foreign.head(MAX_PROBLEMS).to_numpy():
        yield Message(
            "charges_of_another_regime",
            _(
                'The charges of {source} were not computed with the shocks of "{regime}": they '
                'follow "{other}", or shocks of their own. They are used as they are. For a true '
                "figure, compute them again under that regime."
            ),
            source=source_name(source),
            regime=title_of(regime.rules),
            other=other,
        )


def overlap_warnings(charges: Charges, from_volumes: set[str]) -> Iterator[Message]:
    """`from_volumes` are the modules whose premium and reserve risk is computed."""
    rows = charges.rows[(charges.rows["amount"] > 0) & (charges.rows["module"] != risks.PROVISIONS)]
    for module, own in rows.groupby("module", sort=False):
        named = set(own["risk"]) | ({"volumes"} if module in from_volumes else set())
        wholes = any(
            (module, risk) in PARTS_OF and named & set(PARTS_OF[str(module), risk])
            for risk in named
        )
        covers_volumes = "volumes" in named and named & {"total", "nslt", "premium_reserve"}
        if own["risk"].duplicated().any() or wholes or covers_volumes:
            yield Message(
                "charges_added",
                _(
                    'Module "{module}" has several amounts for one risk. They are added, with no '
                    "diversification: check in the Sources tab that no business counts twice."
                ),
                module=phrase(risks.MODULES[str(module)]),
            )
    if (rows["risk"].isin(risks.INTEREST_SHOCKS).any()) and not set(risks.INTEREST_SHOCKS) <= set(
        charges.rows["risk"]
    ):
        yield Message(
            "one_interest_shock",
            _("Only one of the two interest shocks is given. The other is taken to cost nothing."),
        )
