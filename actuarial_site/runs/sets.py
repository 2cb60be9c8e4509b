"""The parameter sets on offer: the built-in ones, then the administrators' copies."""

from actuarial_site.core import registry
from actuarial_site.core.parameter_sets import ParameterSet
from actuarial_site.core.validation import validate

from .models import StoredSet


def known_sets(family: str) -> dict[str, ParameterSet]:
    declared = registry.set_families()[family]
    copies = StoredSet.objects.filter(family=family)
    return {**declared.built_in(), **{c.key: validate(declared.model, c.values) for c in copies}}
