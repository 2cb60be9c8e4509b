"""The premiums of each segment, by origin."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Floats
from reserving.methods.triangle import Triangle, ratio
from reserving.triangles.by_origin import ELSEWHERE, OriginLabels, matching_segment
from reserving.triangles.layout import WHOLE_FILE
from reserving.triangles.portfolio import Portfolio

from .params import ReservesParams

LIKELY_LOSS_RATIOS = (0.02, 20)


class Premiums:
    def __init__(self, frame: pd.DataFrame, portfolio: Portfolio, params: ReservesParams) -> None:
        self.portfolio, self.labels = portfolio, OriginLabels(frame)
        self.segmented = "segment" in frame
        self.count = len(portfolio.triangles) + len(portfolio.unreadable)
        frame = frame.assign(segment=frame.get("segment", WHOLE_FILE))
        self.rows: Mapping[str, np.ndarray] = {
            str(name): np.asarray(rows) for name, rows in frame.groupby("segment").indices.items()
        }
        if (self.count > 1 and not self.segmented) or (
            len(self.rows) > 1 and not portfolio.segmented
        ):
            template = _("Give the premiums and the claims the same segments.")
            raise InputError("premium_segments", template).at("inputs.premiums")
        self.origins, self.premiums = frame["origin"].to_numpy(), frame["premium"].to_numpy(float)
        usual = np.nan if params.loss_ratio is None else params.loss_ratio
        ratios = frame.get("loss_ratio", pd.Series(np.nan, frame.index)).fillna(usual)
        self.losses = self.premiums * ratios.to_numpy(float)

    def of(self, name: str, triangle: Triangle) -> tuple[Floats, Floats, list[Message]]:
        """Premiums and expected losses by origin, and the doubts about them."""
        named = self.segmented and self.portfolio.segmented
        twin = matching_segment(name, self.count, list(self.rows), named)
        rows = self.rows[twin] if twin else np.zeros(0, "int64")
        places = self.labels.rows_in(self.origins[rows], triangle, self.portfolio)
        inside, size = places >= 0, len(triangle.origins)
        given = np.bincount(places[inside], minlength=size) > 0
        premium, losses = (
            np.where(given, np.bincount(places[inside], values[rows[inside]], size), np.nan)
            for values in (self.premiums, self.losses)
        )
        notes = []
        if (lacking := ~(premium > 0)).any():
            template = _("{count} origin(s) have no premium, such as {origin}, so no loss ratio.")
            origin = triangle.origins[lacking.argmax()]
            notes.append(Message("no_premium", template, count=int(lacking.sum()), origin=origin))
        if (unmatched := places == ELSEWHERE).any():
            template = _(
                "{count} premium(s) match no origin of the triangle, such as {origin}. Nothing is "
                "reserved for them."
            )
            origin = self.origins[rows[unmatched.argmax()]]
            notes.append(Message("premium_unused", template, count=unmatched.sum(), origin=origin))
        to_date = float(ratio(triangle.latest[given].sum(), premium[given].sum()))
        if to_date > 0 and not LIKELY_LOSS_RATIOS[0] < to_date < LIKELY_LOSS_RATIOS[1]:
            template = _(
                "The claims to date are {share:.2%} of the premiums. Check that both files are in "
                "the same unit."
            )
            notes.append(Message("premium_unit", template, share=to_date))
        return premium, losses, notes
