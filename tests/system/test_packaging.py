import sys
import zipfile

from hatchling.builders.wheel import WheelBuilder
from live_site import ROOT, LiveSite


def test_the_wheel_serves_the_example_study_away_from_the_checkout(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    installed = tmp_path / "site-packages"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(installed)
    (entry_points,) = installed.glob("*.dist-info/entry_points.txt")
    assert "mizan = actuarial_site.cli:main" in entry_points.read_text()
    command = (sys.executable, "-m", "actuarial_site")
    with LiveSite(tmp_path / "home", "--demo", command=command, PYTHONPATH=str(installed)) as site:
        runs = site.get("runs/")["results"]
        assert {run["state"] for run in runs} == {"succeeded"}
        assert {run["analysis"].split(".")[0] for run in runs} == {
            "pricing",
            "reserving",
            "solvency",
        }
        for path in ("login/", "static/mizan/mizan.css", "static/plotly/plotly.min.js"):
            assert site.opener.open(f"{site.url}/{path}").status == 200
