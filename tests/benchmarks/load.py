"""Page times with 10,000 stored runs and 20 readers, while two runs compute.

    .venv/bin/python tests/benchmarks/load.py

It starts its own PostgreSQL and Redis, and the processes of docker-compose.yml. The stored runs are
copies of the examples. Each reader asks for a page at random, then pauses for 1 to 3 seconds. The
peer is the same pages for one reader on the idle server.
"""

import http.client
import os
import random
import re
import statistics
import sys
import tempfile
import threading
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import django

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
sys.path.insert(0, str(Path(__file__).parents[2]))
from servers import own_postgresql, own_redis
from team import Team

RUNS, READERS, SECONDS = 10_000, 20, 60
BUSY = {"methods": ["bootstrap"], "simulations": 1_000_000}


def fill(team):
    """Gives a session's cookie, the pages by their sort, and the query counts before and after."""
    os.environ |= team.environment | {"DJANGO_SETTINGS_MODULE": "actuarial_site.settings"}
    os.environ |= {"MIZAN_ALLOWED_HOSTS": "testserver", "MIZAN_LOG_FORMAT": "text"}
    django.setup()
    from django.contrib.auth.models import User
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext
    from run_copies import copy_run

    from actuarial_site.accounts.access import give_role
    from actuarial_site.accounts.models import Role
    from actuarial_site.datasets.models import Study
    from actuarial_site.runs import demo
    from actuarial_site.runs.models import Run

    reader, client = User.objects.create_user("reader"), Client()
    give_role(reader, Role.ANALYST)
    client.force_login(reader)
    demo.load(reader, lambda: time.sleep(0.1))
    examples = list(Run.objects.all())
    pages = {"run": [], "form": [f"/analyses/{run.analysis}/" for run in examples]}
    for run in examples:
        tabs = re.findall(r'id="tab-(\w+)"', client.get(run.get_absolute_url(), secure=True).text)
        pages["run"] += [f"/runs/{run.pk}/?tab={tab}" for tab in tabs]
    pages["list"] = ["/runs/", "/datasets/", "/studies/", "/api/v1/runs/", "/runs/?search=tariff"]
    pages["home and report"] = ["/", f"/studies/{examples[0].study_id}/"]

    def queries():
        counts = {}
        for address in (each for addresses in pages.values() for each in addresses):
            with CaptureQueriesContext(connection) as asked:
                client.get(address, secure=True)
            counts[address] = len(asked)
        return counts

    def add(copies):
        study = Study.objects.create(name=f"Closing {Study.objects.count()}")
        for run in reversed(examples):
            copy_run(run, copies, study)

    add(2)
    before = queries()
    while Run.objects.count() < RUNS:
        add(25)
    connection.cursor().execute("ANALYZE")
    print(f"{Run.objects.count():,} runs in {Study.objects.count()} studies")
    after, tabs = queries(), defaultdict(list)
    names = {f"/runs/{run.pk}/": run.name for run in examples}
    for address in pages["run"]:
        path, _mark, tab = address.partition("?")
        tabs[names[path]].append(tab)
    stored = Run.objects.values_list("pk", "name")
    pages["run"] = [f"/runs/{pk}/?{tab}" for pk, name in stored for tab in tabs[name]]
    return f"sessionid={client.cookies['sessionid'].value}", pages, before, after


def read(team, cookie, pages, seed, seconds, pause):
    pick, times, end = random.Random(seed), [], time.monotonic() + seconds
    time.sleep(pick.uniform(0, 2 * pause))
    while time.monotonic() < end:
        sort = pick.choices(list(pages), [12, 2, 4, 2])[0]
        start, server = time.perf_counter(), http.client.HTTPConnection("127.0.0.1", team.port)
        server.request("GET", pick.choice(pages[sort]), headers=team.headers | {"Cookie": cookie})
        with server.getresponse() as response:
            response.read()
        times.append((sort, time.perf_counter() - start, response.status))
        server.close()
        time.sleep(pick.uniform(0.5 * pause, 1.5 * pause))
    return times


def keep_busy(team, inputs, over):
    while not over.is_set():
        run = team.launch("reserving.reserves", inputs, **BUSY)
        while (state := team.get(run)["state"]) in ("queued", "running"):
            time.sleep(0.5)
        assert state == "succeeded"


def describe(title, times, peer=None):
    by_sort = defaultdict(list)
    for sort, seconds, _status in times:
        by_sort["all"].append(seconds)
        by_sort[sort].append(seconds)
    errors = sum(status != 200 for *_rest, status in times)
    print(f"{title}: {len(times)} requests, {errors} errors")
    highs = {sort: statistics.quantiles(each, n=20)[-1] for sort, each in by_sort.items()}
    for sort, each in by_sort.items():
        ratio = f", {highs[sort] / peer[sort]:.1f} x the peer" if peer else ""
        print(f"  {sort:16} median {statistics.median(each):.3f} s, 95% {highs[sort]:.3f} s{ratio}")
    return highs


def main():
    with (
        tempfile.TemporaryDirectory() as home,
        own_postgresql() as (database, _crash),
        own_redis() as redis,
        Team(home, database, redis.url, MIZAN_EXTRA_FIELDS="") as team,
    ):
        cookie, pages, before, after = fill(team)
        grown = {
            page: (before[page], count) for page, count in after.items() if count > before[page]
        }
        print(f"Queries for a page: {min(after.values())} to {max(after.values())}. Grown: {grown}")
        with ThreadPoolExecutor(8) as pool:  # Each web process imports its pages on first use.
            list(pool.map(lambda seed: read(team, cookie, pages, seed, 10, 0), range(8)))
        peer = describe("One reader", read(team, cookie, pages, 1, 20, 0))
        triangle = team.upload(
            "triangle", Path(__file__).parents[1] / "data/study/work_injury_paid.csv"
        )
        for title, pause in (("20 readers", 2), ("20 readers who never pause", 0)):
            over = threading.Event()
            with ThreadPoolExecutor(READERS + 2) as pool:
                busy = [
                    pool.submit(keep_busy, team, {"triangle": triangle["id"]}, over) for _ in "12"
                ]
                readers = [
                    pool.submit(read, team, cookie, pages, seed, SECONDS if pause else 20, pause)
                    for seed in range(READERS)
                ]
                times = [each for reader in readers for each in reader.result()]
                over.set()
                for each in busy:
                    each.result()
            describe(title, times, peer)


if __name__ == "__main__":
    main()
