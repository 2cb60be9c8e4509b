"""Clean the file of insured persons into periods of cover that do not overlap."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from pricing.methods.exposure import days_of, without_overlaps

from .cleaning import Cleaning, Finding

SHARED_IDS = 0.05


@dataclass(frozen=True, eq=False)
class Cover:
    insured: pd.DataFrame
    """The file, with its sexes and dates of birth mended."""
    ids: pd.Index
    periods: pd.DataFrame
    """`person` (a place in `ids`), `start`, `end` and `source` (a place in `insured`)."""
    findings: list[Finding]


def clean_cover(insured: pd.DataFrame, rules: Cleaning) -> Cover:
    person, ids = pd.factorize(insured["insured_id"])
    start = days_of(insured["start_date"])
    end = days_of(insured.get("end_date", pd.Series(pd.NaT, insured.index)))
    kept = np.ones(len(insured), dtype=bool)
    findings = []

    def apply(rule: str, action: str, rows: np.ndarray) -> None:
        findings.append(Finding(rule, action, "insured", insured["insured_id"][rows & kept]))
        if action == "drop":
            kept[rows] = False

    def changes(column: str) -> np.ndarray:
        return insured[column].groupby(person).transform("nunique").to_numpy() > 1

    def latest(column: str) -> np.ndarray:
        order = np.argsort(start, kind="stable")
        return insured[column].iloc[order].groupby(person[order]).last().to_numpy()[person]

    apply("end_before_start", rules.end_before_start, end < start)
    start, end = np.minimum(start, end), np.maximum(start, end)

    reborn = changes("birth_date")
    _refuse_family_ids(insured, reborn)
    apply("birth_changes", "latest", reborn)
    insured = insured.assign(birth_date=latest("birth_date"))

    birth = days_of(insured["birth_date"])
    apply("cover_before_birth", rules.cover_before_birth, start < birth)
    if rules.cover_before_birth == "start_at_birth":
        start = np.maximum(start, birth)

    if "sex" in insured:
        apply("sex_changes", rules.sex_changes, changes("sex"))
        if rules.sex_changes == "latest":
            insured = insured.assign(sex=pd.Series(latest("sex"), insured.index, dtype="str"))

    columns = {"person": person, "start": start, "end": end, "source": np.arange(len(person))}
    periods = pd.DataFrame(columns)[kept & (start <= end)]
    periods = periods.sort_values(["person", "start"], kind="stable", ignore_index=True)
    reach = periods["end"].groupby(periods["person"]).cummax().groupby(periods["person"]).shift()
    overlapping = periods["source"][periods["start"] <= reach]
    apply("overlapping_cover", "latest", np.isin(columns["source"], overlapping))
    return Cover(insured, pd.Index(ids), without_overlaps(periods), findings)


def _refuse_family_ids(insured: pd.DataFrame, reborn: np.ndarray) -> None:
    """Merging a family into one person would divide its exposure, and multiply the premium."""
    shared = insured["insured_id"][reborn]
    if shared.nunique() > max(1, SHARED_IDS * insured["insured_id"].nunique()):
        raise InputError(
            "shared_insured_id",
            _(
                '{count:,} identifiers have several dates of birth, such as "{id}" in row {line}. '
                "They seem to name families: give each person an identifier of their own, in "
                "both files."
            ),
            count=shared.nunique(),
            id=shared.iloc[0],
            line=shared.index[0],
        ).at("inputs.insured")
