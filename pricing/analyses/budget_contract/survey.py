"""The weight of each benefit: typed, from a survey, or from the table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Inputs
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import find_name
from actuarial_site.intake.questions import excerpt, listing
from pricing.methods.preferences import Preferences, preferences, restoring_weights
from pricing.naming import level_named, lines_of

from .params import BudgetParams, SurveyChoices

UNKNOWN_QUESTION = _('The survey has no column "{name}". Its columns are: {known}.')
ADULT_BANDS = (18, 30, 45, 60)
FEW_RESPONDENTS = 30
NEGLIGIBLE = 1e-12


@dataclass(frozen=True, eq=False)
class Weights:
    rows: pd.DataFrame
    """By benefit: `weight`, which adds up to 1, and with a survey `low`, `high` and `question`."""
    warnings: Sequence[Message]
    survey: Preferences | None = None
    respondents: int = 0
    ages: pd.DataFrame | None = None


def read_weights(inputs: Inputs, benefits: pd.DataFrame, params: BudgetParams) -> Weights:
    """Benefits that are paid in full, or have no cost left, need none."""
    valued = benefits[(benefits["form"] != "full") & (benefits["cost_left"] > 0)]
    rows, warnings = valued[["weight"]].assign(margin=np.nan), list[Message]()
    found, ages, marks = None, None, pd.DataFrame()
    if "survey" in inputs and len(valued):
        _refuse_other_scale(valued, params)
        questions = _questions(inputs["survey"], valued, warnings)
        marks = _marks(inputs["survey"], list(dict.fromkeys(questions.values())), params, warnings)
        counts_for, ages = _age_weights(inputs, marks.index, params.survey, warnings)
        marks = marks.loc[counts_for.index, list(questions.values())]
        found = preferences(marks.to_numpy(), counts_for.to_numpy(), params.survey.confidence)
        surveyed = {"weight": found.weight, "margin": found.margin, "question": marks.columns}
        rows = pd.DataFrame(surveyed, list(questions)).reindex(valued.index)
        if found.effective_size < FEW_RESPONDENTS:
            template = _(
                "The survey is worth only {size:.0f} respondent(s): its weights are unsure."
            )
            warnings.append(Message("small_survey", template, size=found.effective_size))

    weight = valued["own_weight"].fillna(rows["weight"])
    if params.default_weight is not None:
        weight = weight.fillna(params.default_weight)
    _refuse_unweighted(weight, "survey" in inputs)
    total = weight.sum() or 1
    weight = (weight / total).where(weight / total > NEGLIGIBLE, 0)
    if len(idle := weight.index[weight == 0]):
        template = _("These benefits have a weight of zero, so get only their minimum: {names}.")
        warnings.append(Message("zero_weight", template, names=listing(idle, 10)))
    margin = rows["margin"].where(valued["own_weight"].isna()) / total
    rows = rows.assign(weight=weight, low=(weight - margin).clip(lower=0), high=weight + margin)
    rows = rows.reindex(benefits.index).fillna({"weight": 0})
    return Weights(rows, warnings, found, len(marks), ages)


def _refuse_other_scale(valued: pd.DataFrame, params: BudgetParams) -> None:
    if (valued["own_weight"] >= 1).any() or (params.default_weight or 0) >= 1:
        raise InputError(
            "weight_scale",
            _("A survey's weights add up to 1, so a weight typed beside them must be below 1."),
        ).at("params.terms" if (valued["own_weight"] >= 1).any() else "params.default_weight")


def _refuse_unweighted(weight: pd.Series, has_survey: bool) -> None:
    if len(lacking := weight.index[weight.isna()]):
        no_question = _(
            "The survey has no column named after {names}, nor after their category. In the terms "
            "of each, name its column of the survey or give a weight."
        )
        no_weight = _(
            "These benefits have no weight: {names}. Add a survey, give weights in the table or in "
            "their terms, or set the weight of a benefit that has none."
        )
        template = no_question if has_survey else no_weight
        error = InputError("no_weight", template, names=listing(lacking))
        raise error.at("params.terms" if has_survey else "params.default_weight")
    if len(weight) and not weight.any():
        raise InputError("no_weight", _("Every weight is zero. Give the benefits their weights."))


def _questions(
    survey: pd.DataFrame, benefits: pd.DataFrame, warnings: list[Message]
) -> Mapping[str, str]:
    columns, questions = survey.columns.drop(["respondent", "age"], errors="ignore"), {}
    for name, category, given in benefits[["category", "question"]].fillna("").itertuples():
        if given:
            questions[name] = level_named(given, columns, UNKNOWN_QUESTION, "params.terms")
        elif column := find_name(name, columns) or find_name(category, columns):
            questions[name] = column
    if not questions:
        raise InputError(
            "no_question",
            _("No column of the survey is named after a benefit or a category. It has: {known}."),
            known=listing(columns) or "—",
        ).at("inputs.survey")
    if unused := [column for column in columns if column not in questions.values()]:
        template = _("These columns of the survey are not used: {names}.")
        warnings.append(Message("unused_questions", template, names=listing(unused, 10)))
    return questions


def _marks(
    survey: pd.DataFrame, columns: list[str], params: BudgetParams, warnings: list[Message]
) -> pd.DataFrame:
    answers, scale = survey[columns], params.survey
    marks = answers.apply(pd.to_numeric, errors="coerce").astype("float64")
    off = answers.notna() & ~(marks.ge(scale.lowest_mark) & marks.le(scale.highest_mark))
    if off.any(axis=None):
        row, column = np.argwhere(off.to_numpy())[0]
        raise InputError(
            "off_scale",
            _(
                'Row {line}, column "{column}": "{answer}" is not a mark from {low:g} to {high:g}. '
                "{count:,} answer(s) are off the scale, in row(s) {lines}. Correct or empty them, "
                'or change the scale under "Reading the survey".'
            ),
            line=answers.index[row],
            column=columns[column],
            answer=excerpt(str(answers.iloc[row, column]).removesuffix(".0")),
            low=scale.lowest_mark,
            high=scale.highest_mark,
            count=int(off.to_numpy().sum()),
            lines=lines_of(off.index[off.any(axis="columns")]),
        ).at("inputs.survey")

    gaps, notes = marks.isna(), []
    if len(partial := marks.index[gaps.any(axis="columns")]):
        dropped = _("{count:,} respondent(s) skipped {names}, and are left out: row(s) {lines}.")
        filled = _(
            "{count:,} respondent(s) skipped {names}, and get their mean mark: row(s) {lines}."
        )
        template, names = dropped if scale.missing == "drop" else filled, marks.columns[gaps.any()]
        notes.append(_about("missing_answers", template, partial, names=listing(names, 5)))
        means = marks.mean(axis="columns")
        marks = marks.dropna() if scale.missing == "drop" else marks.mask(gaps, means, axis=0)
    if len(blank := marks.index[marks.sum(axis="columns") == 0]):
        template = _(
            "{count:,} respondent(s) gave no mark above zero, and are left out: row(s) {lines}."
        )
        notes.append(_about("blank_answers", template, blank))
        marks = marks.drop(blank)
    if marks.empty:
        error = InputError("no_respondent", _("{cause} No respondent is left."), cause=notes[-1])
        raise error.at("inputs.survey")
    if len(again := survey.index[survey["respondent"].duplicated()]):
        template = _("{count:,} row(s) repeat a respondent, and each counts: row(s) {lines}.")
        notes.append(_about("repeated_respondents", template, again))
    warnings += notes
    return marks


def _about(code: str, template: str, rows: pd.Index, **arguments: str) -> Message:
    return Message(code, template, count=len(rows), lines=lines_of(rows), **arguments)


def _portfolio_mix(inputs: Inputs, choices: SurveyChoices) -> pd.Series | None:
    """Shares by the first age of each band. Members are those covered at the latest entry."""
    if choices.age_mix:
        return pd.Series({row.from_age: row.share for row in choices.age_mix}).sort_index()
    if "insured" not in inputs:
        return None
    insured = inputs["insured"]
    today = insured["start_date"].max()
    if "end_date" in insured:
        insured = insured[~(insured["end_date"] < today)]
    ages = today.year - insured.drop_duplicates("insured_id")["birth_date"].dt.year
    counts = np.bincount(
        np.searchsorted(ADULT_BANDS, ages, "right"), minlength=len(ADULT_BANDS) + 1
    )
    return pd.Series(counts[1:] / counts[1:].sum(), ADULT_BANDS) if counts[1:].any() else None


def _age_weights(
    inputs: Inputs, respondents: pd.Index, choices: SurveyChoices, warnings: list[Message]
) -> tuple[pd.Series, pd.DataFrame | None]:
    mix = _portfolio_mix(inputs, choices)
    ages = inputs["survey"].get("age", pd.Series(np.nan, respondents))[respondents]
    if mix is None or ages.isna().all():
        template = _(
            "Every respondent counts alike. To restore the portfolio's age mix, the survey needs "
            'a column "age", and you need to give the insured persons or that mix.'
        )
        warnings.append(Message("survey_not_weighted", template))
        return pd.Series(1.0, respondents), None
    if len(ageless := respondents[ages.isna()]):
        template = _("{count:,} respondent(s) give no age, and are left out: row(s) {lines}.")
        warnings.append(_about("no_age", template, ageless))
    ages = ages.dropna()
    band = np.maximum(np.searchsorted(mix.index, ages, "right") - 1, 0)
    counts = np.bincount(band, minlength=len(mix))
    if not mix[counts > 0].any():
        template = _("No respondent has an age that the age mix gives a share to. Widen its bands.")
        raise InputError("no_respondent", template).at("params.survey.age_mix")
    if len(unheard := mix[(counts == 0) & (mix > 0)]):
        template = _(
            "Nobody answered in the age band(s) from {ages}, so {share:.0%} of the members are not "
            "represented. Give a mix with wider bands."
        )
        starts = ", ".join(map(str, unheard.index))
        warnings.append(Message("unheard_ages", template, ages=starts, share=unheard.sum()))
    table = {"respondents": counts, "survey_share": counts / len(ages), "portfolio_share": mix}
    counts_for = pd.Series(restoring_weights(band, mix.to_numpy()), ages.index)
    return counts_for, pd.DataFrame(table).rename_axis("from_age").reset_index()
