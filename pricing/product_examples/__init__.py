"""Example runs of the analyses that design or audit one product."""

from actuarial_site.core.analysis import Example

PRODUCT_EXAMPLES: tuple[Example, ...] = ()
