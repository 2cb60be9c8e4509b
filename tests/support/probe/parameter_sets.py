from typing import Annotated

from actuarial_site.core.correlations import Correlations
from actuarial_site.core.parameter_sets import ParameterSet, SetFamily
from actuarial_site.core.params import Ask
from actuarial_site.core.results import Unit


class Rules(ParameterSet):
    shock: Annotated[float, Ask("Shock", unit=Unit.RATE)]
    links: Annotated[Correlations, Ask("Links", choices={"a": "Alpha"})]


LINKS = Correlations(names=("a", "b", "c"), rows=((1, 0.5, 0), (0.5, 1, 0), (0, 0, 1)))
FIRST = Rules(title="First rules", dated="2020-01-01", shock=0.1, links=LINKS)
SET_FAMILIES = [SetFamily("rules", "Rules", Rules, lambda: {"first": FIRST})]
