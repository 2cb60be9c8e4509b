"""The steps of a study of large losses: describe them, try thresholds, fit the tail."""

from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from actuarial_site.core.analysis import Inputs, Progress
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import find_name
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Figure, Result, Unit
from actuarial_site.maths.arrays import Floats
from pricing.methods.concentration import gini, lorenz
from pricing.rating.cautions import refuse_absurd
from pricing.rating.choices import Seed

from . import tables
from .thresholds import FEW_EXCEEDANCES, MIN_EXCEEDANCES, Tail, candidates, suggest, tail_above

REJECTED = 0.05
PILED_UP = 3


class LargeLossParams(Params):
    threshold: Annotated[
        float | None,
        Ask(_("Threshold"), help=_("By default, the suggested one."), unit=Unit.AMOUNT),
        Field(gt=0),
    ] = None
    category: Annotated[
        str | None,
        Ask(
            _("Category"),
            help=_("All of them when empty."),
            suggests=(("losses", "claims"), "category"),
        ),
    ] = None
    candidates: Annotated[
        tuple[Annotated[float, Field(gt=0)], ...],
        Ask(
            _("Thresholds to try"),
            help=_("By default, round amounts near the high quantiles."),
            unit=Unit.AMOUNT,
            advanced=True,
        ),
        Field(max_length=30),
    ] = ()
    seed: Seed = 1


def compute(inputs: Inputs, params: LargeLossParams, progress: Progress) -> Result:
    warnings: list[Message] = []
    frame = _losses(inputs, params.category, warnings)
    losses = np.sort(frame["amount"].to_numpy())

    progress(0.2, _("Trying thresholds"))
    tried = sorted(set(params.candidates)) or candidates(losses)
    tails = {each: tail_above(losses, each, params.seed) for each in tried if each < losses[-1]}
    suggested = suggest(list(tails.values()))
    threshold = params.threshold or (suggested.threshold if suggested else None)
    if threshold is None or threshold >= losses[-1]:
        raise _no_tail(losses, threshold)
    tail = tails[threshold] = tails.get(threshold) or tail_above(losses, threshold, params.seed)
    warnings += _about(tail, losses)
    if suggested is None:
        warnings.append(Message("no_suggestion", _("No threshold tried gives a fit to suggest.")))

    progress(0.8, _("Building the tables"))
    found = {
        "thresholds": tables.thresholds([tails[each] for each in sorted(tails)], tail, suggested),
        "quantiles": tables.quantiles(losses, tail),
        "lorenz": tables.concentration(losses),
        **tables.tail_plots(losses, threshold),
        **tables.quantile_plots(losses, tail),
        **tables.years(frame, threshold),
    }
    return Result(_figures(losses, tail, suggested), found, warnings)


def _losses(inputs: Inputs, category: str | None, warnings: list[Message]) -> pd.DataFrame:
    if "losses" in inputs and "claims" in inputs:
        raise InputError("two_sources", _("Give either losses or claims, not both.")).at(
            "inputs.claims"
        )
    frame = inputs.get("losses")
    if frame is None:
        frame = inputs["claims"].assign(amount=inputs["claims"]["paid"])
    if category:
        column = find_name("category", frame.columns)
        known = frame[column].dropna().astype("str").unique().tolist() if column else []
        if (found := find_name(category, known)) is None:
            template = _('There is no category "{name}". The categories are: {known}.')
            error = InputError(
                "unknown_category", template, name=category, known=", ".join(known[:30]) or "—"
            )
            raise error.at("params.category")
        frame = frame[frame[column].astype("str") == found]
    refuse_absurd(frame, ["amount"])
    positive = frame["amount"] > 0
    if not positive.any():
        raise InputError("no_losses", _("No loss has an amount above zero."))
    if len(lines := frame.index[~positive]):
        template = _(
            "{count:,} row(s) with no amount above zero are left out, the first being row {line}."
        )
        warnings.append(Message("not_positive", template, count=len(lines), line=lines[0]))
    return frame[positive]


def _no_tail(losses: Floats, threshold: float | None) -> InputError:
    above = _(
        "No loss is above {threshold:,.2f}: the largest is {largest:,.2f}. Lower the threshold."
    )
    unfitted = _(
        "No threshold can be suggested: none of those tried leaves {limit} losses above it with "
        "a tail that can be fitted. Give one."
    )
    template = above if threshold else unfitted
    error = InputError(
        "no_tail", template, threshold=threshold, largest=losses[-1], limit=MIN_EXCEEDANCES
    )
    return error.at("params.threshold")


def _about(tail: Tail, losses: Floats) -> list[Message]:
    count, law = len(tail.excess), tail.law
    piled = int((losses == losses[-1]).sum())
    findings = {
        "no_fit": (
            law is None,
            _(
                "No Pareto law can be fitted to the {count:,} loss(es) above the threshold: they "
                "are too few, or end at a limit. Try a lower threshold."
            ),
        ),
        "few_exceedances": (
            law and count < FEW_EXCEEDANCES,
            _("Only {count:,} losses are above the threshold, so the fit is very uncertain."),
        ),
        "poor_fit": (
            law and min(tail.p_values) < REJECTED,
            _("The tests reject the Pareto law above this threshold. Do not extrapolate from it."),
        ),
        "infinite_mean": (
            law and law.shape >= 1,
            _("The shape is 1 or more: the law has no mean, so an unlimited cover has no price."),
        ),
        "short_tail": (
            law and law.standard_errors(count) is None,
            _("The shape is −0.5 or less: losses are bounded, and no standard error exists."),
        ),
        "piled_at_limit": (
            piled >= PILED_UP,
            _(
                "{piled:,} losses equal the largest one. If that is a limit of cover, the true "
                "tail is heavier."
            ),
        ),
    }
    return [
        Message(code, template, count=count, piled=piled)
        for code, (found, template) in findings.items()
        if found
    ]


def _figures(losses: Floats, tail: Tail, suggested: Tail | None) -> dict[str, Figure]:
    law, count = tail.law, len(tail.excess)
    errors = (law and law.standard_errors(count)) or (None, None)
    return {
        "threshold": Figure(tail.threshold, _("Threshold")),
        "suggested_threshold": Figure(
            suggested.threshold if suggested else None, _("Suggested threshold")
        ),
        "exceedances": Figure(count, _("Losses above the threshold"), Unit.COUNT),
        "excess_share": Figure(
            tail.excess.sum() / losses.sum(), _("Cost above the threshold"), Unit.RATE
        ),
        "pareto.shape": Figure(law.shape if law else None, _("Pareto shape ξ"), Unit.FACTOR),
        "pareto.shape_error": Figure(errors[0], _("Standard error of the shape"), Unit.FACTOR),
        "pareto.scale": Figure(law.scale if law else None, _("Pareto scale σ"), Unit.PRICE),
        "pareto.scale_error": Figure(errors[1], _("Standard error of the scale"), Unit.PRICE),
        "hill": Figure(tail.hill, _("Hill's estimate of ξ"), Unit.FACTOR),
        "losses": Figure(len(losses), _("Losses"), Unit.COUNT),
        "mean": Figure(losses.mean(), _("Mean loss"), Unit.PRICE),
        "largest": Figure(losses[-1], _("Largest loss"), Unit.PRICE),
        "gini": Figure(
            gini(*lorenz(losses, np.ones(len(losses)), losses)), _("Gini index"), Unit.RATE
        ),
    }
