"""Two workers, on a PostgreSQL and a Redis that the tests start and mistreat."""

import json
import os
import subprocess
import time

import psutil
import psycopg
import pytest
from live_site import UNDER_WAY, eventually, site_with_probe
from servers import own_postgresql, own_redis
from team import Team

RUNS = 200
# Counts every write of a final state, even one that a later write would hide.
WITNESS = """
CREATE TABLE endings (run bigint);
CREATE FUNCTION note_ending() RETURNS trigger LANGUAGE plpgsql AS
    'BEGIN INSERT INTO endings VALUES (NEW.id); RETURN NEW; END';
CREATE TRIGGER ended AFTER UPDATE ON runs_run FOR EACH ROW
    WHEN (NEW.state NOT IN ('queued', 'running')) EXECUTE FUNCTION note_ending();
"""


@pytest.fixture(scope="module")
def team(tmp_path_factory):
    limits = {"MIZAN_STALE_SECONDS": "3", "MIZAN_TIME_LIMIT_SECONDS": "10"}
    limits["MIZAN_MEMORY_LIMIT_MB"] = "500"
    with (
        own_postgresql() as (database, crash_database),
        own_redis() as redis,
        Team(tmp_path_factory.mktemp("team"), database, redis.url, **limits) as team,
    ):
        team.redis, team.crash_database = redis, crash_database
        yield team


def ask(team, statement):
    with psycopg.connect(team.environment["DATABASE_URL"], autocommit=True) as database:
        cursor = database.execute(statement)
        return cursor.fetchall() if cursor.description else None


def frozen_at_work(team):
    """A worker that is stopped while it holds a run, and that run's id and attempt."""

    def caught():
        for worker in team.workers:
            process = psutil.Process(worker.pid)
            held = f"state = 'running' AND worker LIKE '%:{worker.pid}'"
            if ask(team, f"SELECT 1 FROM runs_run WHERE {held}"):
                process.suspend()
                if found := ask(
                    team, f"SELECT id, attempt FROM runs_run WHERE {held} FOR SHARE SKIP LOCKED"
                ):
                    return worker, *found[0]
                process.resume()
        return None

    return eventually(caught, pause=0.01)


def test_every_run_ends_once_and_right_while_workers_and_servers_fail(team):
    ask(team, WITNESS)
    runs = {}

    def launch(count):
        for rows in range(len(runs) + 1, len(runs) + count + 1):
            runs[team.launch("probe.behave", rows=rows, seconds=0.1)] = rows

    def taken_back(run, attempt):
        return lambda: team.get(f"runs/{run}/")["attempt"] > attempt

    for _round in range(2):
        launch(40)
        worker, run, attempt = frozen_at_work(team)
        worker.kill()
        team.workers[team.workers.index(worker)] = team.up("worker")
        launch(40)
        team.redis.kill()
        team.redis.start()
        eventually(taken_back(run, attempt))
        launch(15)
        worker, run, attempt = frozen_at_work(team)
        eventually(taken_back(run, attempt))
        psutil.Process(worker.pid).resume()
    launch(RUNS - len(runs))
    team.crash_database()
    eventually(lambda: not ask(team, "SELECT 1 FROM runs_run WHERE finished_at IS NULL"), 180)

    for run, rows in runs.items():
        values = [row["value"] for row in team.get(f"{run}result/")["tables"]["rows"]]
        assert sum(values) == rows**2 / 2
    assert ask(team, "SELECT count(*), count(DISTINCT run) FROM endings") == [(RUNS, RUNS)]
    assert ask(team, "SELECT count(*) FROM runs_runtable") == [(RUNS,)]
    assert ask(team, "SELECT count(*) FROM runs_run WHERE attempt > 1")[0][0] >= 2


def test_with_the_broker_down_a_run_is_taken_and_starts_later(team):
    team.redis.kill()
    try:
        run = team.launch("probe.behave")
        with team.opener.open(f"{team.url}/health/") as response:
            assert json.load(response) == {"status": "degraded", "database": True, "broker": False}
        time.sleep(1)
        assert team.get(run)["state"] in UNDER_WAY
    finally:
        team.redis.start()
    assert team.wait(run)["state"] == "succeeded"


def test_a_run_that_exhausts_its_memory_or_its_time_says_so(team):
    runs = [team.launch("probe.behave", seconds=60, megabytes=size) for size in (800, 0)]
    ends = [(each["state"], each["problems"][0]["code"]) for each in map(team.wait, runs)]
    assert ends == [("failed", "memory_limit"), ("failed", "time_limit")]


def test_a_full_disk_leaves_nothing_half_stored(tmp_path, data):
    files = tmp_path / "home/files"
    files.mkdir(parents=True)
    mount = ["mount", "-t", "tmpfs", "-o", "size=256k", "tmpfs", files]
    if os.geteuid() or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("a small file system cannot be mounted here")
    try:
        with site_with_probe(tmp_path / "home", "--workers=1") as site:
            large = tmp_path / "large.csv"
            large.write_text("amount\n" + "1234.5\n" * 100_000)
            with pytest.raises(AssertionError, match=r"507.*disk is full"):
                site.upload("losses", large)
            stopped = site.wait(site.launch("probe.behave", rows=200_000))
            assert (stopped["state"], stopped["problems"][0]["code"]) == ("failed", "disk_full")
            assert site.get("datasets/")["count"] == 0
            assert [each for each in files.rglob("*") if each.is_file()] == []
            assert site.upload("triangle", data / "study/work_injury_paid.csv")["state"] == "ready"
    finally:
        subprocess.run(["umount", "--lazy", files], check=True)
