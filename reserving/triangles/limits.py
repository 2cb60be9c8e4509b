"""The size past which a triangle is refused, before any array of that size is made."""

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _

MAX_PERIODS = 600
MAX_SEGMENTS = 1_000
MAX_CELLS = 500_000
MAX_VALUE = 1e18


def limit_periods(count: int, column: str) -> None:
    if count > MAX_PERIODS:
        raise InputError(
            "too_many_periods",
            _(
                'The column "{column}" covers {count} periods, and the limit is {limit}. '
                "Look for a mistyped label, or group the periods into quarters or years."
            ),
            column=column,
            count=count,
            limit=MAX_PERIODS,
        )


def limit_segments(count: int) -> None:
    if count > MAX_SEGMENTS:
        raise InputError(
            "too_many_segments",
            _("The file has {count} segments, and the limit is {limit}. Group or split them."),
            count=count,
            limit=MAX_SEGMENTS,
        )


def limit_cells(count: int) -> None:
    if count > MAX_CELLS:
        raise InputError(
            "too_many_cells",
            _(
                "Once completed, the triangles would have {count} cells, and the limit is "
                "{limit}. Use longer periods, or split the segments between files."
            ),
            count=count,
            limit=MAX_CELLS,
        )
