import pandas as pd
import pytest

from actuarial_site.core.errors import InputError
from actuarial_site.maths.curve import Curve, check_curve


def frame(*points):
    return pd.DataFrame(points, columns=["maturity", "rate"], index=range(2, len(points) + 2))


def test_rates_are_linear_inside_and_flat_outside_whatever_the_row_order():
    curve = Curve.from_frame(frame((5, 0.04), (1, 0.02)))
    assert curve.zero_rates([0.5, 2, 5, 80]) == pytest.approx([0.02, 0.025, 0.04, 0.04])


def test_discounting_compounds_annually():
    curve = Curve.from_frame(frame((1, -0.005), (3, 0.03)))
    assert curve.discount_factors([0, 1, 10]) == pytest.approx([1, 1 / 0.995, 1.03**-10])
    assert curve.shifted(0.01).discount_factors(3) == pytest.approx(1.04**-3)


def test_two_rates_for_a_maturity_are_refused():
    with pytest.raises(InputError, match=r"Rows 2 and 5 .* maturity 2\."):
        check_curve(frame((2, 0.02), (1, 0.01), (2, 0.02), (2, 0.03)))


def test_an_empty_curve_is_refused():
    with pytest.raises(InputError, match="no rate"):
        Curve.from_frame(frame())


@pytest.mark.parametrize(
    ("points", "codes"),
    [
        ([(1, 0.02), (20, 0.04)], []),
        ([(1, 0.02), (1, 0.02), (20, 0.04)], ["repeated_curve_points"]),
        ([(1, 0.02), (5, 0.04)], ["short_curve"]),
        ([(1, 0.05), (20, 0.45)], ["curve_in_percent"]),
        ([(12, 0.02), (120, 0.04)], ["curve_starts_late"]),
    ],
)
def test_notes_at_upload(points, codes):
    assert [note.code for note in check_curve(frame(*points))] == codes
