"""Map the volumes to segments, and give each segment its standard deviation."""

from collections.abc import Iterator

import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.core.names import find_name
from solvency.methods.premium_reserve import deviation
from solvency.regimes.rules import PremiumReserveRules
from solvency.risks import HEALTH_SEGMENTS, SEGMENTS, known_segment

from .params import CapitalParams
from .sources import gather, source_name

VOLUMES, SIGMAS = ["premium_volume", "reserve_volume"], ["sigma_premium", "sigma_reserve"]
DTYPES = {"segment": "str"} | dict.fromkeys([*VOLUMES, *SIGMAS], "float64")
HIGHEST_LIKELY_SIGMA = 0.5


def read_volumes(given: pd.DataFrame | None, params: CapitalParams) -> pd.DataFrame:
    """`name` is as given, and `segment` is Solvency II's."""
    rows = gather(given, params.volumes, DTYPES).fillna(dict.fromkeys(VOLUMES, 0))
    mapped = {
        name: params.segments.get(find_name(name, params.segments) or "") or known_segment(name)
        for name in rows["segment"].unique()
    }
    if unknown := [f'"{name}"' for name, segment in mapped.items() if segment is None]:
        raise InputError(
            "unknown_segments",
            _(
                "These are not names of Solvency II segments: {names}. Give the segment of each "
                "name (segments), among: {known}."
            ),
            names=", ".join(unknown[:20]),
            known=", ".join(SEGMENTS),
        ).at("params.segments")
    rows = rows.assign(name=rows["segment"], segment=rows["segment"].map(mapped))
    return rows if params.own_sigmas else rows.assign(**dict.fromkeys(SIGMAS, float("nan")))


def by_segment(rows: pd.DataFrame, rules: PremiumReserveRules, np_factor: bool) -> pd.DataFrame:
    """Within a segment, sigmas are averaged by volume: its rows are fully correlated."""
    segments = []
    for name in SEGMENTS:
        own, standard = rows[rows["segment"] == name], rules.of(name)
        if own.empty:
            continue
        premiums, reserves = own["premium_volume"], own["reserve_volume"]
        sigma = standard.sigma_premium * (standard.np_factor if np_factor else 1)
        a = float(premiums @ own["sigma_premium"].fillna(sigma))
        b = float(reserves @ own["sigma_reserve"].fillna(standard.sigma_reserve))
        segments.append(
            {
                "segment": name,
                "module": "health" if name in HEALTH_SEGMENTS else "non_life",
                "premium_volume": premiums.sum(),
                "reserve_volume": reserves.sum(),
                "sigma_premium": a / premiums.sum() if premiums.any() else None,
                "sigma_reserve": b / reserves.sum() if reserves.any() else None,
                "deviation": deviation(a, b),
                "linear_mcr": standard.mcr_reserve * reserves.sum()
                + standard.mcr_premium * premiums.sum(),
            }
        )
    names = ["segment", "module", *VOLUMES, *SIGMAS, "deviation", "linear_mcr"]
    return pd.DataFrame(segments, columns=names)


def volume_warnings(rows: pd.DataFrame) -> Iterator[Message]:
    if rows[SIGMAS].notna().any(axis=None):
        yield Message(
            "own_sigmas",
            _(
                "Some volumes come with sigmas of their own, which replace the regime's. A "
                "supervisor must approve those; the Sources tab lists them."
            ),
        )
    doubtful = rows[(rows[SIGMAS] > HIGHEST_LIKELY_SIGMA).any(axis=1)]
    for source, line in doubtful[["source", "line"]].to_numpy()[:1]:
        yield Message(
            "high_sigma",
            _("{source}, row {line}: a sigma is above {limit:.0%}. Check that it is a decimal."),
            source=source_name(source),
            line=line,
            limit=HIGHEST_LIKELY_SIGMA,
        )
    for segment, own in rows.groupby("segment", sort=False):
        if any(own.loc[own[name] > 0, "source"].nunique() > 1 for name in VOLUMES):
            yield Message(
                "volumes_added",
                _(
                    'Segment "{segment}" has volumes from several sources. They are added: check '
                    "in the Sources tab that no business counts twice."
                ),
                segment=phrase(SEGMENTS[str(segment)]),
            )
        if own["reserve_volume"].any() and not own["premium_volume"].any():
            yield Message(
                "no_premium_volume",
                _(
                    'Segment "{segment}" has reserves and no premiums, as in a run-off. If it is '
                    "still written, type its premium volume."
                ),
                segment=phrase(SEGMENTS[str(segment)]),
            )
