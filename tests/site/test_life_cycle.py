import os
import sqlite3
import threading
import time
from contextlib import closing
from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.db import connection
from django.db.models import ProtectedError
from django.utils import timezone
from live_site import eventually

from actuarial_site.jobs import broker, life_cycle, runner
from actuarial_site.runs.launching import launch
from actuarial_site.runs.models import Run, RunTable


@pytest.fixture
def queued(analyst):
    return lambda **params: launch("probe.behave", {}, params, analyst)


@pytest.fixture
def rung(monkeypatch):
    rings = []
    monkeypatch.setattr(broker, "ring", lambda job: rings.append((job.pk, job.attempt)))
    return rings


def stored(run):
    return Run.objects.get(pk=run.pk)


def age(run):
    Run.objects.filter(pk=run.pk).update(signalled_at=timezone.now() - timedelta(hours=1))


def in_background(run):
    def execute():
        runner.execute(Run, run.pk, run.attempt)
        connection.close()

    thread = threading.Thread(target=execute)
    thread.start()
    eventually(lambda: stored(run).progress > 0)
    return thread


def test_a_message_delivered_twice_is_claimed_once(queued):
    run = queued()
    assert life_cycle.claim(Run, run.pk, 1, "first")
    assert life_cycle.claim(Run, run.pk, 1, "second") is None
    assert stored(run).worker == "first"


def test_a_worker_that_wakes_up_late_changes_nothing(queued):
    run = queued()
    late = life_cycle.claim(Run, run.pk, 1, "late")
    age(run)
    life_cycle.sweep()
    assert life_cycle.claim(Run, run.pk, 2, "next")
    assert not life_cycle.beat(late)
    assert not life_cycle.finish(late, state="succeeded")
    assert (stored(run).state, stored(run).worker) == ("running", "next")


def test_a_job_that_keeps_losing_its_worker_is_tried_three_times(queued):
    run = queued()
    for attempt in (1, 2, 3):
        assert life_cycle.claim(Run, run.pk, attempt, "doomed")
        age(run)
        life_cycle.sweep()
    assert stored(run).state == "failed"
    assert "lost 3 times" in str(stored(run).problem_messages[0])


def test_stopping_the_server_does_not_count_against_a_job(queued):
    run = queued()
    life_cycle.claim(Run, run.pk, 1, "ours")
    life_cycle.release("another")
    assert stored(run).state == "running"
    life_cycle.release("ours")
    assert (stored(run).state, stored(run).attempt, stored(run).recoveries) == ("queued", 2, 0)


def test_the_sweep_rings_again_only_for_jobs_that_have_waited(queued, rung):
    waiting, _fresh, healthy = queued(), queued(), queued()
    life_cycle.claim(Run, healthy.pk, 1, "alive")
    age(waiting)
    rung.clear()
    life_cycle.sweep()
    life_cycle.sweep()
    assert rung == [(waiting.pk, 1)]
    assert stored(healthy).state == "running"


def test_a_broker_that_is_down_loses_no_run(queued, monkeypatch):
    def refuse(*args, **kwargs):
        raise ConnectionError

    monkeypatch.setattr(broker.app, "send_task", refuse)
    assert stored(queued()).state == "queued"


def test_delivered_messages_are_pruned(queued, settings):
    queued()
    with closing(sqlite3.connect(settings.BROKER_FILE, isolation_level=None)) as database:
        database.execute("UPDATE kombu_message SET visible = 0")
        queued()
        broker.prune()
        assert database.execute("SELECT visible FROM kombu_message").fetchall() == [(1,)]


def test_a_cancelled_run_never_starts(queued):
    run = queued()
    assert life_cycle.cancel(run, "analyst")
    runner.execute(Run, run.pk, 1)
    assert (stored(run).state, stored(run).started_at) == ("cancelled", None)


def test_cancel_kills_the_computation_and_frees_the_worker(queued, compute):
    run = queued(seconds=600)
    thread = in_background(run)
    assert stored(run).step == "Waiting"
    life_cycle.cancel(run, "analyst")
    thread.join(30)
    assert not thread.is_alive()
    assert (stored(run).state, stored(run).summary) == ("cancelled", None)
    assert compute("probe.behave").state == "succeeded"


def test_a_run_cancelled_as_it_ends_stores_nothing(queued, monkeypatch, settings):
    run, outcome = queued(rows=50_001), Run.outcome

    def cancel_then_store(job, *arguments):
        life_cycle.cancel(job, "analyst")
        return outcome(job, *arguments)

    monkeypatch.setattr(Run, "outcome", cancel_then_store)
    before = set(settings.MEDIA_ROOT.glob("results/*/*"))
    runner.execute(Run, run.pk, 1)
    assert (stored(run).state, RunTable.objects.count()) == ("cancelled", 0)
    assert set(settings.MEDIA_ROOT.glob("results/*/*")) == before


def test_a_fault_while_storing_leaves_no_half_result(compute, monkeypatch):
    monkeypatch.setattr(Run, "store_related", lambda *arguments: 1 / 0)
    run = compute("probe.behave")
    assert (run.state, run.summary) == ("failed", None)


def test_the_heartbeat_goes_on_while_the_result_is_stored(queued, monkeypatch):
    run, outcome, beats = queued(), Run.outcome, set()

    def slowly(job, *arguments):
        eventually(lambda: beats.add(stored(run).signalled_at) or len(beats) > 2)
        return outcome(job, *arguments)

    monkeypatch.setattr(Run, "outcome", slowly)
    runner.execute(Run, run.pk, 1)
    assert stored(run).state == "succeeded"


@pytest.mark.parametrize(
    ("limits", "params", "state", "words"),
    [
        ({"MIZAN_TIME_LIMIT_SECONDS": 1}, {"seconds": 600}, "failed", "time limit of 1 s"),
        ({"MIZAN_MEMORY_LIMIT_MB": 350}, {"megabytes": 500, "seconds": 60}, "failed", "350 MB"),
        ({}, {"end": "die"}, "failed", "stopped unexpectedly"),
        ({}, {"end": "raise"}, "failed", "error of its own"),
        ({}, {"end": "refuse"}, "refused", "The seed is wrong."),
    ],
)
def test_every_bad_end_is_named(compute, settings, pages, limits, params, state, words):
    for name, value in limits.items():
        setattr(settings, name, value)
    run = compute("probe.behave", params)
    page = pages.get(run.get_absolute_url()).text
    assert (run.state, run.summary, run.tables.count()) == (state, None, 0)
    assert words in page
    assert "secret detail" not in page
    assert ("secret detail" in run.trace) == (params.get("end") == "raise")


def test_a_long_table_goes_to_parquet_and_reads_back(compute):
    short, long = (compute("probe.behave", {"rows": rows}) for rows in (50_000, 50_001))
    assert not short.tables.get().file
    name = long.tables.get(cells__isnull=True).file.name
    assert long.result.tables["rows"].frame.head(50_000).equals(short.result.tables["rows"].frame)
    long.delete()
    assert not default_storage.exists(name)


def test_a_finished_run_is_immutable(reserves):
    reserves.params = {}
    with pytest.raises(TypeError, match="immutable"):
        reserves.save()
    assert not life_cycle.cancel(reserves, "analyst")
    assert stored(reserves).state == "succeeded"


def test_a_dataset_is_kept_while_a_run_uses_it(reserves, triangle):
    with pytest.raises(ProtectedError):
        triangle.delete()
    names = [triangle.file.name, triangle.typed_file.name]
    assert all(map(default_storage.exists, names))
    reserves.delete()
    triangle.delete()
    assert not any(map(default_storage.exists, names))


def test_only_old_scratch_folders_are_cleared(settings, compute):
    compute("probe.behave")
    old, recent = (settings.MIZAN_HOME / "scratch" / name for name in ("old", "recent"))
    old.mkdir(), recent.mkdir()
    os.utime(old, (0, time.time() - 86_400))
    runner.clear_scratch()
    assert (old.exists(), recent.exists()) == (False, True)
