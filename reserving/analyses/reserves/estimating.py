"""Run one method on one segment."""

import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from actuarial_site.core.messages import _, phrase
from reserving.methods import expected_losses
from reserving.methods.bootstrap import Simulation, bootstrap, mack_bootstrap
from reserving.methods.de_vylder import de_vylder
from reserving.methods.estimate import Estimate, NotApplicable
from reserving.methods.glm import glm, lognormal
from reserving.methods.london import london_chain, london_pivot
from reserving.methods.mack import Sigmas, mack, one_year, sigmas

from .catalogue import ON_MACK, ON_PATTERN
from .choices import Pattern
from .params import ReservesParams
from .sources import Segment

OVERFLOW = _("The factors are too large to compute with. Look for values that are nearly zero.")


@dataclass(frozen=True, eq=False)
class Estimator:
    segment: Segment
    pattern: Pattern
    params: ReservesParams
    progress: Callable[[float], None] = lambda share: None

    @cached_property
    def sigmas(self) -> Sigmas:
        return sigmas(self.pattern.base, self.params.last_sigma)

    def simulation(self, stream: int) -> Simulation:
        """Each segment has its own random numbers, whichever others are in the file."""
        seeds = [self.params.seed, zlib.crc32(self.segment.name.encode()), stream]
        return Simulation(self.params.simulations, np.random.default_rng(seeds), self.progress)

    def estimate(self, method: str) -> Estimate:
        """Ultimate less paid, with the tail. Raises `NotApplicable`."""
        segment, base, selected = self.segment, self.pattern.base, self.pattern.selected
        try:
            own = METHODS[method](self)
            estimate = own.plus(segment.case_reserve) if segment.paid else own
            if selected is base or method in ON_PATTERN:
                return estimate
            if method in ON_MACK:
                added = selected.reserve - base.reserve
            else:
                added = (segment.triangle.latest + own.reserve) * (selected.tail - 1)
            return estimate.scaled_to(estimate.reserve + added)
        except (FloatingPointError, OverflowError, np.linalg.LinAlgError):
            raise NotApplicable(phrase(OVERFLOW)) from None


METHODS: Mapping[str, Callable[[Estimator], Estimate]] = {
    "chain_ladder": lambda on: on.pattern.selected.estimate,
    "mack": lambda on: mack(on.pattern.base, on.sigmas),
    "one_year": lambda on: one_year(on.pattern.base, on.sigmas),
    "bootstrap": lambda on: bootstrap(on.segment.triangle, on.simulation(0)),
    "mack_bootstrap": lambda on: mack_bootstrap(on.pattern.base, on.sigmas, on.simulation(1)),
    "bornhuetter_ferguson": lambda on: expected_losses.bornhuetter_ferguson(
        on.pattern.selected, on.segment.expected_loss
    ),
    "benktander": lambda on: expected_losses.benktander(
        on.pattern.selected, on.segment.expected_loss
    ),
    "cape_cod": lambda on: expected_losses.cape_cod(on.pattern.selected, on.segment.premium),
    "london_chain": lambda on: london_chain(on.pattern.base),
    "london_pivot": lambda on: london_pivot(on.pattern.base),
    "de_vylder": lambda on: de_vylder(on.segment.triangle),
    "glm_odp": lambda on: glm(on.segment.triangle, 1),
    "glm_gamma": lambda on: glm(on.segment.triangle, 2),
    "glm_inverse_gaussian": lambda on: glm(on.segment.triangle, 3),
    "glm_lognormal": lambda on: lognormal(on.segment.triangle),
}
