"""How an analysis lays out its result. Blocks name tables and columns; the site draws them.

Labels, units and number formats come from the result's own columns. A block whose table or
columns a stored run lacks is left out, and so is a tab that ends up empty.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .messages import Text


@dataclass(frozen=True, kw_only=True)
class Block:
    title: Text
    note: Text = ""
    """One or two sentences under the title: how to read the block."""
    half: bool = False
    """Takes half of the page's width, beside the next block that does."""


@dataclass(frozen=True, kw_only=True)
class Figures(Block):
    """A list of the result's figures."""

    keys: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class TableBlock(Block):
    """Draws the rows of `table` that match `where` and the tab's selectors."""

    table: str
    where: Mapping[str, str | int | bool] = field(default_factory=dict)


@dataclass(frozen=True)
class Edit:
    """A judgement that the reader can make on a row. `Analysis.amend` turns it into parameters."""

    name: str
    keys: Sequence[str]
    """The columns that tell `amend` which row it is."""
    column: str
    """Holds the current choice, and picks the control: a flag is ticked (none where it is null),
    a number is typed, and a text column offers its `levels`. The last two may be emptied."""


@dataclass(frozen=True, kw_only=True)
class Rows(TableBlock):
    """A sortable, paged table. Columns fixed by `where` or by a selector are hidden."""

    columns: Sequence[str] = ()
    """All of them by default."""
    totals: str = ""
    """A table whose one matching row is the total row, for totals that are not sums."""
    strong: str = ""
    """A flag column: its rows are subtotals, or the ones retained."""
    depth: str = ""
    """A column of whole numbers that indents the first cell, for a tree."""
    edits: Sequence[Edit] = ()
    """Their columns are drawn as controls."""


@dataclass(frozen=True, kw_only=True)
class Matrix(TableBlock):
    """One value for each row and column, such as a triangle. Order is that of first appearance."""

    row: str
    across: str
    value: str
    projected: str = ""
    """A flag column: its cells are set apart from the observed ones."""
    heat: str = ""
    """A number column that colours the cells: blue at −1 and below, white at 0, orange from 1."""
    strong: str = ""
    """A flag column: its cells are in bold."""
    edit: Edit | None = None
    """On a flag column: a click on a cell strikes it out, or restores it."""


@dataclass(frozen=True, kw_only=True)
class Pivot(TableBlock):
    """A grid on factors of the reader's choice. Merged cells are means weighted by `weight`.

    Its cells are shaded by their value.
    """

    factors: Sequence[str]
    values: Sequence[str]
    weight: str


@dataclass(frozen=True)
class Marks:
    """Vertical lines on a numeric axis, one for each row of `table` that the selectors keep."""

    table: str
    x: str
    label: str


@dataclass(frozen=True, kw_only=True)
class SeriesChart(TableBlock):
    """One series for each column of `y`, or for each level of `by`."""

    x: str
    y: Sequence[str]
    by: str = ""
    y_title: Text = ""
    """The label of the first `y` column by default."""
    log_x: bool = False
    log_y: bool = False
    marks: Marks | None = None


@dataclass(frozen=True, kw_only=True)
class Bars(SeriesChart):
    """On a numeric `x` that is not an index, the bars touch, as those of a histogram."""

    stacked: bool = False
    horizontal: bool = False
    error: str = ""
    """A column drawn as an error bar on the last series."""
    mirrored: bool = False
    """The first series is drawn on the other side of zero, as in an age pyramid."""


@dataclass(frozen=True, kw_only=True)
class Lines(SeriesChart):
    projected: str = ""
    """A flag column: the line is dashed where it is true."""
    points: Sequence[str] = ()
    """The columns of `y` that are drawn as points alone, such as raw rates."""
    bands: Sequence[tuple[str, str]] = ()
    """Low and high columns around the first `y`, widest first. On levels they are error bars."""
    behind: str = ""
    """A column drawn as pale bars on a second axis, such as exposure."""


@dataclass(frozen=True, kw_only=True)
class Scatter(SeriesChart):
    lines: Sequence[str] = ()
    """The columns of `y` that are drawn as lines, such as a fit or a diagonal."""
    label: str = ""
    """A column that names each point: beside it when there are few, else on hover."""


@dataclass(frozen=True, kw_only=True)
class Heatmap(TableBlock):
    x: str
    y: str
    value: str
    centre: float | None = None
    """The neutral value of a scale with two sides, such as 0 for residuals."""


@dataclass(frozen=True, kw_only=True)
class Waterfall(TableBlock):
    """Steps from one total to the next. Rows where the flag `total` is true start from zero."""

    step: str
    value: str
    total: str


@dataclass(frozen=True)
class Selector:
    """A drop-down on the levels of a table's column. It filters each block that has the column."""

    table: str
    column: str


@dataclass(frozen=True)
class Tab:
    key: str
    title: Text
    blocks: Sequence[Block]
    selectors: Sequence[Selector] = ()
    handout: bool = False
    """It is for a client: it prints with the run's name alone, and its tables are not paged."""


@dataclass(frozen=True)
class Dashboard:
    headline: Sequence[str]
    """Keys of the three to five figures that open the page. The first is the answer."""
    tabs: Sequence[Tab]
    basis: Text = ""
    """One or two sentences on the method, shown under the headline figures."""
