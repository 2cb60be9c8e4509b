"""How long a small run takes from launch to result, and how long its pages take to serve.

    .venv/bin/python -m tests.benchmarks.latency

Each time is also given as a ratio to a peer from the same run: for a run, `mizan compute` on the
same inputs, which is what a script would pay; for a page, the login page, Django's own floor.
"""

import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.parse
import urllib.request
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from live_site import LiveSite

REPEATS = 5


def seconds(action, repeats=REPEATS):
    times = []
    for _repeat in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return times


def log_in(site):
    site.opener.add_handler(urllib.request.HTTPCookieProcessor())
    token = re.search(r'csrfmiddlewaretoken" value="(\w+)', fetch(site, "/login/"))[1]
    form = {"csrfmiddlewaretoken": token, "username": "admin", "password": site.password}
    assert "Latest results" in fetch(site, "/login/", urllib.parse.urlencode(form).encode())


def fetch(site, path, body=None):
    with site.opener.open(site.url + path, body) as response:
        return response.read().decode()


def time_run(site, run):
    def through_the_site():
        path = site.launch(run["analysis"], run["inputs"], **run["params"])
        assert site.wait(path)["state"] == "succeeded"
        site.get(f"{path}result/")

    command = ["compute", run["analysis"], "--params", json.dumps(run["params"])]
    for slot, given in run["inputs"].items():
        for dataset in given if isinstance(given, list) else [given]:
            (site.home / str(dataset)).write_bytes(site.send(f"datasets/{dataset}/file/"))
            command.append(f"--input={slot}={dataset}")

    def through_the_command():
        assert site.start(*command, stdout=subprocess.DEVNULL).wait() == 0

    return seconds(through_the_site), statistics.median(seconds(through_the_command, 1))


def time_slowest_tab(site, run):
    address = f"/runs/{run['id']}/"
    tabs = re.findall(r'id="tab-(\w+)"', fetch(site, address))
    times = [seconds(lambda tab=tab: fetch(site, f"{address}?tab={tab}")) for tab in tabs]
    return max(times, key=statistics.median)


def describe(times, peer):
    median = statistics.median(times)
    return f"median {median:.3f} s, worst {max(times):.3f} s, {median / peer:.2f} x the peer"


def main():
    with tempfile.TemporaryDirectory() as home, LiveSite(home, "--demo") as site:
        log_in(site)
        floor = statistics.median(seconds(lambda: fetch(site, "/login/"), 50))
        for run in reversed(site.get("runs/")["results"]):
            print(f"{run['analysis']}: {run['name']}")
            print("  launch to result:", describe(*time_run(site, run)))
            print("  slowest tab:     ", describe(time_slowest_tab(site, run), floor))


if __name__ == "__main__":
    main()
