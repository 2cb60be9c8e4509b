"""The one preparation of `insured` and `claims` that every analysis shares."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Inputs, Slot
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Integers
from pricing.methods.exposure import by_calendar_year, new_year, observed_period, year_of
from pricing.rating.cells import read_categories

from .claims import Ledger
from .cleaning import Cleaning, Finding, cleaning_warnings
from .cover import Cover, clean_cover

MAX_YEARS = 60
MAX_AGE = 120
THIN_YEAR = 0.5
EXPECTED_CLAIMS = 30
NOT_FACTORS = ["insured_id", "birth_date", "start_date", "end_date", "contract_id"]

CENSUS_SLOTS = (
    Slot(
        "insured",
        "insured",
        _("Insured persons"),
        help=_("Everyone who was covered, with or without a claim."),
        required=False,
    ),
    Slot("claims", "claims", _("Claims"), help=_("The claims of these persons."), required=False),
    Slot(
        "acts",
        "act_categories",
        _("Categories of acts"),
        help=_("Groups the acts of the claims into categories."),
        required=False,
    ),
)


@dataclass(frozen=True, eq=False)
class Census:
    years: pd.DataFrame
    """A row for each person, period of cover and calendar year, indexed by the line of the insured
    file: `age` (year − year of birth), the file's factors, `year` and `exposure`."""
    person: Integers
    """For each row of `years`, a number that stands for the person."""
    claims: pd.DataFrame
    """By line of the claims file: `row` (a position in `years`), `category` (categorical),
    `date`, `count`, `paid`, and `act`, `cost` and `public_paid` if the file has them."""
    categories: Sequence[str]
    findings: Sequence[Finding]
    first_day: str
    last_day: str

    def warnings(self) -> Iterator[Message]:
        yield from cleaning_warnings(self.findings)
        old = self.years.index[self.years["age"] > MAX_AGE]
        if len(old):
            template = _(
                "{count:,} row(s) of insured persons give an age above {limit}, the first being "
                "row {line}. Check their dates of birth."
            )
            yield Message(
                "improbable_age", template, count=old.nunique(), limit=MAX_AGE, line=old[0]
            )
        exposure = self.years.groupby("year")["exposure"].sum()
        years = self.years["year"].to_numpy()[self.claims["row"]]
        counts = pd.Series(years).value_counts().reindex(exposure.index, fill_value=0)
        usual = exposure * (counts / exposure).max()
        for year in exposure.index[(counts < THIN_YEAR * usual) & (usual >= EXPECTED_CLAIMS)][:1]:
            template = _(
                "{year} has under half as many claims per head as another year. If some of its "
                'claims are missing, premiums are too low: set the years under "Cleaning".'
            )
            yield Message("thin_year", template, year=year)


def prepare(inputs: Inputs, rules: Cleaning) -> Census:
    """From the slots `insured`, `claims` and, if it is filled, `acts`."""
    cover = clean_cover(inputs["insured"], rules)
    ledger = Ledger(inputs["claims"], inputs.get("acts"), cover.ids)
    _require_matches(ledger, cover)
    first_day, last_day = _period(ledger, cover, rules)
    pieces = by_calendar_year(cover.periods, first_day, last_day)
    first, last = (str(np.datetime64(day, "D")) for day in (first_day, last_day))
    if not pieces.empty:
        ledger.clean_amounts(rules)
        ledger.join(pieces, rules)
    if pieces.empty or ledger.rows.empty:
        raise InputError(
            "nothing_left",
            _(
                "From {first} to {last}, no claim with an amount falls within a period of cover. "
                'Check the dates in both files, and the rules under "Cleaning".'
            ),
            first=first,
            last=last,
        )

    source, year = pieces["source"].to_numpy(), pieces["year"].to_numpy()
    age = np.maximum(year - cover.insured["birth_date"].dt.year.to_numpy()[source], 0)
    years = cover.insured.drop(columns=[*NOT_FACTORS, "age", "year", "exposure"], errors="ignore")
    years = years.iloc[source].assign(year=year, exposure=pieces["exposure"].to_numpy())
    years.insert(0, "age", age)

    codes, categories = read_categories(ledger.rows)
    claims = ledger.rows.assign(
        category=pd.Categorical.from_codes(codes, pd.Index(categories)), count=ledger.counts(rules)
    ).drop(columns=["insured_id", "person", "day", "units"], errors="ignore")
    findings = [*cover.findings, *ledger.findings]
    return Census(years, pieces["person"].to_numpy(), claims, categories, findings, first, last)


def _require_matches(ledger: Ledger, cover: Cover) -> None:
    if not (ledger.rows["person"] >= 0).any():
        raise InputError(
            "no_common_insured",
            _(
                "No claim belongs to an insured person: the claims have identifiers such as "
                '"{claim}", and the insured such as "{insured}". Write them alike in both files, '
                "leading zeros included."
            ),
            claim=ledger.rows["insured_id"].iloc[0],
            insured=cover.ids[0],
        ).at("inputs.claims")


def _period(ledger: Ledger, cover: Cover, rules: Cleaning) -> tuple[int, int]:
    """The days studied. The claims of other days leave the ledger."""

    def opening(year: int) -> int:
        return int(new_year(np.array(year)))

    first, last = observed_period(ledger.rows["day"].to_numpy(), cover.periods)
    if rules.first_year:
        first = opening(rules.first_year)
    if rules.last_year:
        last = opening(rules.last_year + 1) - 1
    first_year, last_year = year_of(np.array([first, last])).tolist()
    if not 0 <= last_year - first_year < MAX_YEARS:
        raise InputError(
            "bad_period",
            _(
                "The period studied would run from {first} to {last}. Set a first and a last "
                'year under "Cleaning", in order and at most {limit} years apart.'
            ),
            first=first_year,
            last=last_year,
            limit=MAX_YEARS,
        ).at("params.cleaning.first_year")
    ledger.apply("outside_period", "drop", ~ledger.rows["day"].between(first, last))

    incomplete = last < opening(last_year + 1) - 1
    # A last year is only given up where a whole year's worth of experience remains.
    action = rules.incomplete_last_year if opening(last_year) - first >= 365 else "keep"
    late = (ledger.rows["day"] >= opening(last_year)) & incomplete
    ledger.apply("incomplete_last_year", action, late)
    return first, opening(last_year) - 1 if incomplete and action == "drop" else last
