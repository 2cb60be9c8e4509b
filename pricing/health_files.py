"""The synthetic health portfolio, as the files of the example study."""

import pandas as pd

from actuarial_site.core.analysis import ExampleFile
from actuarial_site.core.messages import _

from .synthetic_health import health_portfolio


def as_csv(frame: pd.DataFrame) -> bytes:
    return frame.to_csv(index=False, lineterminator="\n").encode()


HEALTH_INSURED = ExampleFile(
    name=_("Synthetic Moroccan health portfolio: insured persons"),
    filename="synthetic_health_insured.csv",
    content=lambda: as_csv(health_portfolio()[0]),
)
HEALTH_CLAIMS = ExampleFile(
    name=_("Synthetic Moroccan health portfolio: claims, 2023 to 2025"),
    filename="synthetic_health_claims.csv",
    content=lambda: as_csv(health_portfolio()[1]),
)
