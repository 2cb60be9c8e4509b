"""From the pure premium to the price that the policyholder pays."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Loadings:
    acquisition_rate: float
    expense_rate: float
    tax_rate: float

    @property
    def multiplier(self) -> float:
        """commercial / pure = (1 + tax) / ((1 − acquisition)(1 − expenses))."""
        return (1 + self.tax_rate) / ((1 - self.acquisition_rate) * (1 - self.expense_rate))

    def amounts(self, pure: float) -> dict[str, float]:
        """What each loading adds. Acquisition and tax are shares of the premium before tax."""
        after_acquisition = pure / (1 - self.expense_rate)
        before_tax = after_acquisition / (1 - self.acquisition_rate)
        return {
            "expenses": after_acquisition * self.expense_rate,
            "acquisition": before_tax * self.acquisition_rate,
            "tax": before_tax * self.tax_rate,
        }
