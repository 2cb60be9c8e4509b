"""Example runs of the analyses that design or audit one product."""

from . import health_contract, international, work_injury

PRODUCT_EXAMPLES = (*international.EXAMPLES, *work_injury.EXAMPLES, *health_contract.EXAMPLES)
