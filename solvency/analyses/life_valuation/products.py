"""Join each product's policies with its parameters and its exit rates."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.core.names import find_name
from solvency.methods.exit_rates import ExitTable, distinct_rates, exit_table
from solvency.methods.projection import Contract, Policies
from solvency.methods.provisions import pooled_ratio
from solvency.regimes.rules import FormerRules
from solvency.rows import name_rows

from .params import LifeValuationParams, ProductParams


@dataclass(frozen=True, eq=False)
class Product:
    name: str
    """As the policies spell it."""
    terms: ProductParams
    contract: Contract
    policies: Policies
    table: ExitTable

    @property
    def sharing_rate(self) -> float:
        results = self.terms.past_technical_results
        return pooled_ratio(self.terms.past_profit_sharing, results) if results else 0


def assemble_products(
    rows: pd.DataFrame, exit_rates: pd.DataFrame, params: LifeValuationParams
) -> tuple[list[Product], list[Message]]:
    """Every product of the policies, by name, and the warnings met on the way."""
    held = sorted(rows["product"].unique())
    try:
        rates = {str(name): own for name, own in distinct_rates(exit_rates).groupby("product")}
        in_rates, rate_notes = _match(held, list(rates), phrase(_("the exit rates")))
        tables = {name: exit_table(name, rates[in_rates[name]]) for name in held}
    except InputError as error:
        raise error.at("inputs.exit_rates") from None
    try:
        in_params, notes = _match(held, list(params.products), phrase(_("the parameters")))
    except InputError as error:
        raise error.at("params.products") from None

    products, warnings = [], [*notes, *rate_notes]
    for name in held:
        own = rows if len(held) == 1 else rows[rows["product"] == name]
        terms = params.products[in_params[name]]
        contract = _contract(name, terms, params.chosen.rules.former)
        product = Product(name, terms, contract, _policies(own, terms, contract), tables[name])
        products.append(product)
        warnings.extend((*product.table.notes, *_doubts(product, own)))
    return products, warnings


def _match(
    names: Sequence[str], offered: Sequence[str], place: Message
) -> tuple[dict[str, str], list[Message]]:
    """The entry of `offered` for each name. No entry serves two names: "A+" is not "A-"."""
    found = {name: find_name(name, offered) for name in names}
    claims = list(found.values())
    matched = {
        name: entry
        for name, entry in found.items()
        if entry is not None and (entry == name or claims.count(entry) == 1)
    }
    if missing := [name for name in names if name not in matched]:
        raise InputError(
            "unmatched_products",
            _(
                "These products of the policies are not in {place}: {missing}. Add them there, or "
                "correct their spelling. Found there: {offered}."
            ),
            place=place,
            missing=_quoted(missing),
            offered=_quoted(offered) or phrase(_("none")),
        )
    notes = [
        Message(
            "product_spelling",
            _('Product "{product}" is taken to be "{entry}" in {place}.'),
            product=name,
            entry=entry,
            place=place,
        )
        for name, entry in matched.items()
        if name != entry
    ]
    if unused := [entry for entry in offered if entry not in claims]:
        notes.append(
            Message(
                "products_without_policies",
                _("These products are in {place} but have no policy to value: {products}."),
                place=place,
                products=_quoted(unused),
            )
        )
    return matched, notes


def _quoted(names: Sequence[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)


def _contract(name: str, terms: ProductParams, rules: FormerRules) -> Contract:
    if terms.surrender_penalty > rules.highest_penalty:
        raise InputError(
            "penalty_too_high",
            _(
                'Product "{product}": the surrender penalty (surrender_penalty) may not exceed '
                "{limit:.0%}. Lower it."
            ),
            product=name,
            limit=rules.highest_penalty,
        ).at("params.products")
    unit_expense = terms.unit_expense
    if unit_expense is None:
        unit_expense = pooled_ratio(terms.past_expenses, terms.past_counts)
    return Contract(
        unit_expense=unit_expense,
        guaranteed_rate=terms.guaranteed_rate,
        maturity_seniority=terms.maturity_seniority,
        maturity_age=terms.maturity_age,
        surrender_penalty=terms.surrender_penalty,
        penalty_years=rules.penalty_years,
        cover_share=terms.death_cover_share or 0,
        cover_cap=terms.death_cover_cap,
    )


def _policies(rows: pd.DataFrame, terms: ProductParams, contract: Contract) -> Policies:
    """A row's own death benefit comes first, even 0. The product's cover serves the others."""
    covered = rows["death_benefit"].isna()
    benefit = rows["death_benefit"].to_numpy()
    if terms.death_cover == "initial_premium":
        unknown = covered & rows["initial_premium"].isna()
        if unknown.any():
            raise InputError(
                "missing_initial_premium",
                _(
                    'Policies, row {rows}: the death cover of product "{product}" needs the first '
                    "premium. Fill in the column initial_premium, or the column death_benefit."
                ),
                rows=name_rows(unknown),
                product=rows["product"].iloc[0],
            ).at("inputs.policies")
        benefit = np.where(covered, contract.cover(rows["initial_premium"].to_numpy()), benefit)
    return Policies(
        age=rows["age"].to_numpy(np.int64),
        seniority=rows["seniority"].to_numpy(np.int64),
        reserve=rows["reserve"].to_numpy(float),
        count=rows["count"].to_numpy(float),
        death_benefit=np.nan_to_num(benefit),
        savings_covered=covered.to_numpy() & (terms.death_cover == "savings"),
    )


def _doubts(product: Product, rows: pd.DataFrame) -> Iterator[Message]:
    policies, terms = product.policies, product.terms
    overdue = pd.Series(product.contract.has_matured(policies.age, policies.seniority), rows.index)
    if overdue.any():
        yield Message(
            "policies_past_maturity",
            _(
                'Policies, row {rows}: product "{product}" has already reached its maturity age or '
                "seniority. Their reserve of {reserve:,.0f} is paid at the end of the first year."
            ),
            rows=name_rows(overdue),
            product=product.name,
            reserve=rows["reserve"][overdue].sum(),
        )
    own_benefit = rows["death_benefit"].notna()
    if terms.death_cover != "none" and own_benefit.any():
        yield Message(
            "own_death_benefit",
            _(
                "Policies, row {rows}: the death benefit in the file is used, even where it is 0, "
                'and not the cover of product "{product}". Empty the cell to apply the cover.'
            ),
            rows=name_rows(own_benefit),
            product=product.name,
        )
    if product.table.listed_ages is not None:
        outside = ~(rows["age"] + 1).between(*product.table.listed_ages) & ~overdue
        if outside.any():
            yield Message(
                "ages_outside_exit_rates",
                _(
                    "Policies, row {rows}: next year's age is outside some exit rates of product "
                    '"{product}". They take the rates of the nearest age listed.'
                ),
                rows=name_rows(outside),
                product=product.name,
            )
    if product.sharing_rate > 1:
        yield Message(
            "sharing_above_result",
            _(
                'Product "{product}" shared {rate:.0%} of its technical result. That rate is used '
                "as it is, so future sharing exceeds the surplus of the assets."
            ),
            product=product.name,
            rate=product.sharing_rate,
        )
    if terms.profit_sharing_provision and terms.backing_assets is None:
        yield Message(
            "no_future_sharing",
            _(
                'The discretionary benefits of product "{product}" are its profit-sharing '
                "provision alone. Give its backing assets and past sharing to value future sharing."
            ),
            product=product.name,
        )
