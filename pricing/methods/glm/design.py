"""The design matrix of categorical terms, which is never built."""

from collections.abc import Iterator, Sequence
from math import isqrt

import numpy as np
import pandas as pd

from actuarial_site.maths.arrays import Floats, Integers
from pricing.methods.totals import sums_by

MAX_BUNDLE = 400
MAX_KEY = 2**62
DIRECT_KEYS = 8
"""Keys are looked up in a table while it has at most this many entries for each row."""
ALIASED = 1e-9


def distinct_rows(columns: Sequence[np.ndarray], rows: int) -> tuple[Integers, Integers]:
    """The cell of each row, and one row of each cell. Columns hold whole numbers from 0."""
    key, size = np.zeros(rows, dtype=np.int64), 1
    for codes in columns:
        levels = int(codes.max(initial=0)) + 1
        if size * levels > MAX_KEY:
            key, size = pd.factorize(key)[0], rows
        key *= levels
        key += codes
        size *= levels
    if size <= DIRECT_KEYS * rows:
        present = np.zeros(size, dtype=bool)
        present[key] = True
        place = np.empty(size, dtype=np.int32)
        place[present] = np.arange(np.count_nonzero(present))
        cell = place[key].astype(np.int64)
    else:
        cell = pd.factorize(key)[0]
    example = np.empty(cell.max(initial=-1) + 1, dtype=np.int64)
    example[cell] = np.arange(rows)
    return cell, example


class Design:
    """X: an intercept, then a column for each level of each term but its base, level 0.

    Terms are bundled while their levels have few combinations. X is then a sum of small dense
    matrices, each picked from by one code, and X'WX takes one pass for each pair of bundles.
    """

    def __init__(self, cells: int, codes: Sequence[np.ndarray] = (), sizes: Sequence[int] = ()):
        self.cells = cells
        self.starts = np.cumsum([1, *(size - 1 for size in sizes)])
        """The first column of each term."""
        self.width = int(self.starts[-1])
        limit = min(MAX_BUNDLE, max(isqrt(cells), 30))
        code, matrix = np.zeros(cells, dtype=np.int64), np.eye(1, self.width)
        self.bundles: list[tuple[Integers, Floats]] = []
        for levels, size, start in zip(codes, sizes, self.starts, strict=False):
            if len(matrix) > 1 and len(matrix) * size > limit:
                self.bundles.append((code, matrix))
                code, matrix = np.zeros(cells, dtype=np.int64), np.zeros((1, self.width))
            own = np.eye(size, self.width, start - 1)
            own[0] = 0
            code *= size
            code += levels
            matrix = (matrix[:, None] + own).reshape(-1, self.width)
        self.bundles.append((code, matrix))

    def times(self, coefficients: Floats) -> Floats:
        """Xβ."""
        first, *others = ((matrix @ coefficients).take(code) for code, matrix in self.bundles)
        for part in others:
            first += part
        return first

    def sums(self, values: Floats) -> Floats:
        """X'v."""
        if self.width == 1:
            return values.sum(keepdims=True)
        parts = [sums_by(code, values, len(matrix)) @ matrix for code, matrix in self.bundles]
        return np.sum(parts, axis=0)

    def gram(self, weights: Floats) -> Floats:
        """X'WX."""
        total = np.zeros((self.width, self.width))
        margins = {}
        for place, (code, matrix) in enumerate(self.bundles):
            for other, (other_code, other_matrix) in enumerate(self.bundles[:place]):
                table = _table(code, len(matrix), other_code, len(other_matrix), weights)
                margins[place], margins[other] = table.sum(axis=1), table.sum(axis=0)
                total += matrix.T @ table @ other_matrix
        total = total + total.T
        for place, (code, matrix) in enumerate(self.bundles):
            margin = margins[place] if margins else sums_by(code, weights, len(matrix))
            total += (matrix.T * margin) @ matrix
        return total

    def cross(self, other: "Design", weights: Floats) -> Floats:
        """X'WZ."""
        if other.width == 1:
            return self.sums(weights)[:, None]
        if other is self:
            return self.gram(weights)
        parts = [
            left.T @ _table(code, len(left), other_code, len(right), weights) @ right
            for code, left in self.bundles
            for other_code, right in other.bundles
        ]
        return np.sum(parts, axis=0)

    def term_of(self, column: int) -> tuple[int, int]:
        """The term of a column other than the intercept, and its level."""
        term = int(np.searchsorted(self.starts, column, side="right")) - 1
        return term, column - int(self.starts[term]) + 1


def _table(down: Integers, height: int, across: Integers, width: int, weights: Floats) -> Floats:
    key = down * width
    key += across
    return sums_by(key, weights, height * width).reshape(height, width)


def aliased_columns(gram: Floats) -> Iterator[tuple[int, Integers]]:
    """Each column that is a combination of earlier ones, with those. By Cholesky's method."""
    lower = np.zeros_like(gram)
    kept: list[int] = []
    for column in range(len(gram)):
        rest = gram[column:, column] - lower[column:, :column] @ lower[column, :column]
        if rest[0] > ALIASED * gram[column, column]:
            lower[column:, column] = rest / np.sqrt(rest[0])
            kept.append(column)
        else:
            weights = np.linalg.solve(gram[np.ix_(kept, kept)], gram[kept, column])
            yield column, np.array(kept)[np.abs(weights) > 1e-6]
