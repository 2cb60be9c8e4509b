import os
import time
from typing import Annotated, Literal

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Analysis
from actuarial_site.core.dashboard import Bars, Dashboard, Rows, Tab
from actuarial_site.core.errors import InputError
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Figure, Result, Table, TableColumn, Unit


class Behaviour(Params):
    seconds: Annotated[float, Ask("Seconds")] = 0
    megabytes: Annotated[int, Ask("Megabytes")] = 0
    rows: Annotated[int, Ask("Rows")] = 3
    text: Annotated[str, Ask("Text")] = "row"
    end: Annotated[Literal["well", "refuse", "raise", "die"], Ask("End")] = "well"


def compute(inputs, params, progress):
    print("A library that prints must not disturb the worker.")
    held = np.ones(params.megabytes * 2**17)
    start = time.monotonic()
    while (elapsed := time.monotonic() - start) < params.seconds:
        progress(elapsed / params.seconds, "Waiting")
        time.sleep(0.05)
    if params.end == "refuse":
        raise InputError("probe", "The {what} is wrong.", what="seed").at("params.rows")
    if params.end == "raise":
        raise ZeroDivisionError("secret detail")
    if params.end == "die":
        os._exit(1)
    frame = pd.DataFrame({"text": params.text, "value": np.arange(params.rows) + 0.5})
    columns = [
        TableColumn("text", "Text", Unit.TEXT),
        TableColumn("value", "Value", Unit.PRICE, True),
    ]
    return Result({"held": Figure(held.size, "Held")}, {"rows": Table("Rows", columns, frame)})


def dashboard(result):
    blocks = [
        Rows(title="Rows", table="rows"),
        Bars(title="Bars", table="rows", x="text", y=["value"]),
    ]
    later = Tab("later", "Added later", [Rows(title="New", table="new")])
    return Dashboard(["held"], [Tab("rows", "Rows", blocks), later])


ANALYSIS = Analysis("probe.behave", "Behave", "Does as told.", (), Behaviour, compute, dashboard)
