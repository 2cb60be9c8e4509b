"""Reserving runs of the example study."""

from importlib.resources import files

from actuarial_site.core.analysis import Example, ExampleFile
from actuarial_site.core.messages import _

WORK_INJURY_PAID = ExampleFile(
    name=_("Work injury, paid triangle (published in a 2015 Moroccan study, thousands of MAD)"),
    filename="work_injury_paid.csv",
    content=(files("reserving") / "example_data" / "work_injury_paid.csv").read_bytes,
    scale=1000,
)

EXAMPLES = (
    Example(
        name=_("Work injury reserves at the end of 2014"),
        analysis="reserving.reserves",
        inputs={"triangle": WORK_INJURY_PAID},
    ),
)
