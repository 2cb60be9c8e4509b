"""The warnings of a reserving run."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Figure
from reserving.triangles.repeats import about

from .catalogue import METHOD_LABELS, ON_INCREMENTS, SIMULATED, WITH_ERROR, name_of
from .closing import Closing
from .figures import is_scaled

MAX_ALIKE = 5
MAX_LISTED = 20
FEWEST_IN_TAIL = 10
GRAVE = (
    *("segment_left_out", "looks_incremental", "looks_cumulative", "incomplete_diagonal"),
    *("truncated_history", "unfinished_origin", "paid_above_incurred", "booked_instead"),
    *("tail_not_fitted", "heavy_tail", "meaningless_error"),
)
"""They put the headline figures in doubt, so they come first: a page folds the later ones."""


def run_warnings(closing: Closing, figures: Mapping[str, Figure]) -> list[Message]:
    warnings = [
        *closing.portfolio.notes,
        *_by_segment(closing),
        *_on_judgement(closing),
        *_on_figures(closing, figures),
    ]
    return sorted(warnings, key=lambda warning: warning.code not in GRAVE)


def _by_segment(closing: Closing) -> Iterator[Message]:
    """A warning that many segments share is spelt out for the first few, and lists the rest."""
    alike: dict[tuple[str, object], list[tuple[str, Message]]] = defaultdict(list)
    template = _("It is left out, so there is no overall figure. {reason}")
    for segment, reason in closing.portfolio.unreadable.items():
        note = Message("segment_left_out", template, reason=reason)
        alike[note.code, None].append((segment, note))
    template = _("{method} is left out, and has no overall figure. {reason}")
    for projection in closing.projections:
        segment = projection.segment.name
        for note in projection.notes:
            alike[note.code, None].append((segment, note))
        for method, reason in projection.left_out.items():
            note = Message("method_left_out", template, method=name_of(method), reason=reason)
            alike[note.code, method].append((segment, note))
    for (code, _method), found in alike.items():
        shown = set(list(dict.fromkeys(segment for segment, _note in found))[:MAX_ALIKE])
        for segment, note in found:
            if segment in shown:
                yield about(segment, note, closing.portfolio.segmented)
        if others := list(dict.fromkeys(each for each, _note in found if each not in shown)):
            template = _("The warning above also applies to {count} more segment(s): {segments}.")
            yield Message(code, template, count=len(others), segments=_listed(others))


def _listed(names: Sequence[str]) -> str:
    return ", ".join([*names[:MAX_LISTED], "…"] if len(names) > MAX_LISTED else names)


def _on_judgement(closing: Closing) -> Iterator[Message]:
    params, methods = closing.params, closing.params.all_methods
    reshaped = any(each.pattern.selected is not each.pattern.base for each in closing.projections)
    if is_scaled(closing) or (reshaped and set(methods) & set(WITH_ERROR)):
        template = _(
            "Standard errors and distributions are measured on each model's own reserve, then "
            "scaled to the factors, tail and methods that you chose. They do not measure the "
            "uncertainty of those choices."
        )
        yield Message("errors_scaled", template)
    if (params.exclusions or params.link_ratios.diagonals) and set(methods) & set(ON_INCREMENTS):
        template = _(
            "The GLMs, De Vylder and the Poisson bootstrap fit every increment: exclusions and the "
            "window of diagonals do not change them."
        )
        yield Message("exclusions_not_carried", template)
    if params.margin and params.margin.amount and not closing.positive_reserves:
        template = _("No reserve is positive, so the management margin is not booked.")
        yield Message("margin_not_booked", template)
    if params.back_test > 1 and not any(each.back_test for each in closing.projections):
        template = _("Too little is left without {count} diagonals for a back-test. Use fewer.")
        yield Message("no_back_test", template, count=params.back_test)
    beyond = params.simulations * (1 - params.confidence)
    if set(methods) & set(SIMULATED) and beyond < FEWEST_IN_TAIL - 1e-9:
        template = _(
            "Fewer than {count} simulations lie beyond the value at risk, so it is unsteady. Run "
            "more of them."
        )
        yield Message("few_simulations", template, count=FEWEST_IN_TAIL)


def _on_figures(closing: Closing, figures: Mapping[str, Figure]) -> Iterator[Message]:
    known = {key for key, figure in figures.items() if figure.value is not None}
    errors = [method for method in METHOD_LABELS if f"{method}.standard_error" in known]
    for method in errors:
        if f"{method}.coefficient_of_variation" not in known:
            template = _("{method} has no coefficient of variation without a positive reserve.")
            yield Message("no_variation", template, method=name_of(method))
    if errors and len(closing.projections) > 1:
        template = _(
            "Standard errors and distributions over several segments assume that they are "
            "independent. If they move together, the risk is understated."
        )
        yield Message("segments_independent", template)
    if "best_estimate" in known and "duration" not in known:
        yield Message("no_duration", _("There is no duration without a positive best estimate."))
