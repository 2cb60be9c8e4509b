"""What a reader should know about the tariff that came out."""

from collections.abc import Iterator

from actuarial_site.core.messages import Message, _
from pricing.rating.cells import Cells

from .params import EmpiricalParams
from .tariff import Tariff

GRID_TOLERANCE = 0.01
MAX_NAMED = 10


def about_cells(cells: Cells, tariff: Tariff, params: EmpiricalParams) -> Iterator[Message]:
    grid = tariff.grid
    thin = (grid["claim_count"] < params.thin_cell_claims) & grid["pure_premium"].notna()
    if not cells.factors:
        if thin.any():
            template = _("The portfolio has fewer than {limit} claims: its premium is unreliable.")
            yield Message("thin_portfolio", template, limit=params.thin_cell_claims)
        if tariff.portfolio["pure_premium"] < 0:
            yield Message("negative_premium", _("The premium is negative. Check the amounts."))
        return
    findings = {
        "unpriced_cells": (
            grid["pure_premium"].isna(),
            _(
                "{count} cell(s) have no premium, because they have no exposure or have claims in "
                "a category without any. The first is: {cell}."
            ),
        ),
        "negative_premium": (
            grid["pure_premium"] < 0,
            _("{count} cell(s) have a negative premium. The first is: {cell}. Check the amounts."),
        ),
        "zero_premium": (
            grid["pure_premium"] == 0,
            _(
                "{count} cell(s) have a premium of zero, which is no price for a risk. The first "
                "is: {cell}. Merge them with others, or use credibility."
            ),
        ),
        "thin_cells": (
            thin,
            _(
                "{count} cell(s), with {share:.1%} of the exposure, have fewer than {limit} "
                "claims, so their own experience is unreliable. The first is: {cell}."
            ),
        ),
    }
    for code, (found, template) in findings.items():
        if found.any():
            yield Message(
                code,
                template,
                count=int(found.sum()),
                cell=cells.describe(grid.index[found][0]),
                share=grid["exposure"][found].sum() / grid["exposure"].sum(),
                limit=params.thin_cell_claims,
            )


def about_balance(grid_mean: float | None, pure: float) -> Iterator[Message]:
    if grid_mean is not None and pure > 0 and abs(grid_mean / pure - 1) > GRID_TOLERANCE:
        template = _(
            "Weighted by exposure, the grid averages {gap:+.1%} against the portfolio's premium. "
            "They agree only when years are pooled and every category has the same exposure."
        )
        yield Message("grid_off_balance", template, gap=grid_mean / pure - 1)


def about_averaging(cells: Cells, params: EmpiricalParams) -> Iterator[Message]:
    if params.averaging == "pooled":
        return
    exposure, count, amount = (
        cells.experience[name] for name in ("exposure", "claim_count", "claim_amount")
    )
    if (lost := ((count == 0) & (amount != 0)) | ((exposure == 0) & (count > 0))).any():
        template = _(
            "{count} time(s), a category's year in a cell has an amount but no claim, or claims "
            "but no exposure. Yearly means miss that cost or that frequency: pool the years to "
            "count them."
        )
        yield Message("lost_by_yearly_means", template, count=int(lost.sum()))
    if params.averaging == "years_with_claims" and ((count == 0) & (exposure > 0)).any():
        template = _(
            "Years without a claim are left out of the frequencies, which overstates rare "
            "categories. Use this averaging only to match a tariff that was made that way."
        )
        yield Message("claim_free_years_skipped", template)


def about_options(cells: Cells, tariff: Tariff, params: EmpiricalParams) -> Iterator[Message]:
    if params.target_year and not params.cost_trend:
        yield Message("no_trend", _("The target year has no effect, as the cost trend is zero."))
    if not params.credibility:
        return
    fits = tariff.credibility
    findings = {
        "credibility_skipped": (
            [category for category in tariff.categories.index if category not in fits],
            _(
                "Credibility cannot be estimated for {count} of the categories, whose cells keep "
                "their own experience: {categories}."
            ),
        ),
        "no_credibility": (
            [category for category, fit in fits.items() if fit.between_variance == 0],
            _(
                "Cells differ no more than chance would explain in {count} of the categories, "
                "where they all get the collective mean: {categories}."
            ),
        ),
    }
    for code, (found, template) in findings.items():
        if found:
            names = [cells.categories[category] for category in found[:MAX_NAMED]]
            listed = ", ".join(names) + ("…" if len(found) > MAX_NAMED else "")
            yield Message(code, template, count=len(found), categories=listed)
