"""A correlation matrix as a parameter. Forms draw it as a triangle of boxes."""

from typing import Annotated, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from .errors import InputError
from .messages import _
from .params import Ask, Params

MAX_NAMES = 50
ROUNDING = 1e-9


class Correlations(Params):
    """The `choices` of its parameter's `Ask` label its names."""

    names: Annotated[tuple[str, ...], Field(min_length=1, max_length=MAX_NAMES), Ask(_("Names"))]
    rows: Annotated[tuple[tuple[float, ...], ...], Ask(_("Rows"))]

    @property
    def matrix(self) -> NDArray[np.float64]:
        return np.array(self.rows, dtype=float)

    @model_validator(mode="after")
    def _is_a_correlation_matrix(self) -> Self:
        size, names = len(self.names), ", ".join(self.names)
        if {len(set(self.names)), len(self.rows), *map(len, self.rows)} != {size}:
            template = _("The correlations of {names} need one row and one column for each name.")
            raise InputError("correlation_shape", template, names=names)
        matrix = self.matrix
        faults = [
            (abs(matrix) > 1, _('The correlation of "{one}" and "{other}" must be from −1 to 1.')),
            (np.diag(np.diag(matrix) != 1), _('The correlation of "{one}" with itself must be 1.')),
            (matrix != matrix.T, _('"{one}" and "{other}" have two different correlations.')),
        ]
        for cells, template in faults:
            for row, column in np.argwhere(cells)[:1]:
                raise InputError(
                    "invalid_correlation", template, one=self.names[row], other=self.names[column]
                )
        if (lowest := np.linalg.eigvalsh(matrix)[0]) < -ROUNDING:
            template = _(
                "The correlations of {names} contradict each other: the matrix has the negative "
                "eigenvalue {lowest:.4f}. Bring the strongest of them closer to 0."
            )
            raise InputError("correlation_not_positive", template, names=names, lowest=lowest)
        return self
