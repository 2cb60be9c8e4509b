"""Methods that lean on premiums: Bornhuetter-Ferguson, Benktander and Cape Cod."""

import numpy as np

from actuarial_site.core.messages import _, phrase
from actuarial_site.maths.arrays import Floats

from .chain_ladder import ChainLadder, future_increments
from .estimate import Estimate, NotApplicable


def bornhuetter_ferguson(ladder: ChainLadder, prior_ultimate: Floats) -> Estimate:
    """The share still to develop, applied to the a priori ultimate."""
    triangle, developed = ladder.triangle, developed_shares(ladder)
    if (lacking := np.isnan(prior_ultimate) & (developed != 1)).any():
        template = _("Origin {origin} needs a premium and an expected loss ratio.")
        raise NotApplicable(phrase(template, origin=triangle.origins[lacking.argmax()]))
    prior_ultimate = np.nan_to_num(prior_ultimate)
    increments = future_increments(triangle, np.outer(prior_ultimate, ladder.developed))
    return Estimate((1 - developed) * prior_ultimate, increments=increments)


def benktander(ladder: ChainLadder, prior_ultimate: Floats) -> Estimate:
    """Bornhuetter-Ferguson again, with its own ultimate as the a priori one."""
    first = bornhuetter_ferguson(ladder, prior_ultimate)
    return bornhuetter_ferguson(ladder, ladder.triangle.latest + first.reserve)


def cape_cod(ladder: ChainLadder, premium: Floats) -> Estimate:
    if (lacking := np.isnan(premium) & (developed_shares(ladder) != 1)).any():
        origin = ladder.triangle.origins[lacking.argmax()]
        raise NotApplicable(phrase(_("Origin {origin} needs a premium."), origin=origin))
    return bornhuetter_ferguson(ladder, cape_cod_ratio(ladder, premium) * premium)


def cape_cod_ratio(ladder: ChainLadder, premium: Floats) -> float:
    """Σ latest / Σ(developed share × premium), over the origins that have a premium."""
    given = ~np.isnan(premium)
    used_up = developed_shares(ladder)[given] @ premium[given]
    if used_up <= 0:
        raise NotApplicable(phrase(_("The premiums do not add up to a positive amount.")))
    return float(ladder.triangle.latest[given].sum() / used_up)


def developed_shares(ladder: ChainLadder) -> Floats:
    """By origin."""
    triangle = ladder.triangle
    if (meaningless := ladder.to_ultimate[triangle.latest_index] <= 0).any():
        row = meaningless.argmax()
        template = _(
            "Origin {origin} has no developed share, as the factor from development {development} "
            "to the ultimate is not positive."
        )
        development = triangle.developments[triangle.latest_index[row]]
        raise NotApplicable(phrase(template, origin=triangle.origins[row], development=development))
    return ladder.developed[triangle.latest_index]
