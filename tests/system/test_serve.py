"""The real thing: `mizan serve`, its Celery workers, its broker and their children."""

import json
import signal
import socket
import subprocess

import psutil
import pytest
from live_site import LiveSite, eventually, is_alive, site_with_probe


def under_way(site, seconds):
    run = site.launch("probe.behave", seconds=seconds)
    eventually(lambda: site.get(run)["progress"] > 0)
    return run


def assert_ended_once(site, run):
    ended = site.wait(run)
    assert (ended["state"], ended["attempt"]) == ("succeeded", 2)
    assert len(site.get(f"{run}result/")["tables"]["rows"]) == 3
    assert site.wait(site.launch("probe.behave"))["state"] == "succeeded"
    assert site.get(run) == ended
    return ended


def test_upload_launch_and_read_through_the_api(tmp_path, data):
    with LiveSite(tmp_path, "--workers=1") as site:
        dataset = site.upload("triangle", data / "study/work_injury_paid.csv")
        run = site.launch("reserving.reserves", {"triangle": dataset["id"]})
        assert site.wait(run)["state"] == "succeeded"
        result = site.get(f"{run}result/")
        assert round(result["figures"]["chain_ladder.reserve"]) == 858_544
        assert site.send(f"{run}export.xlsx").startswith(b"PK")
        printed = site.start(
            *("compute", "reserving.reserves", "--input"),
            f"triangle={data / 'study/work_injury_paid.csv'}",
            stdout=subprocess.PIPE,
        ).communicate()[0]
        assert json.loads(printed) == result
        assert "WARNING" not in site.output


def test_a_killed_worker_is_replaced_and_its_run_ends_once(tmp_path):
    with site_with_probe(tmp_path, "--workers=1") as site:
        run = under_way(site, 2)
        (worker,) = psutil.Process(site.process.pid).children()
        (child,) = worker.children()
        worker.kill()
        assert_ended_once(site, run)
        assert not is_alive(child)


def test_a_frozen_worker_loses_its_run_to_another(tmp_path):
    """No supervisor sees this death: only the stale heartbeat tells."""
    with site_with_probe(tmp_path, "--workers=1", MIZAN_STALE_SECONDS="3") as site:
        run = under_way(site, 4)
        (frozen,) = psutil.Process(site.process.pid).children()
        frozen.suspend()
        with site.start("worker", "--supervised", stdin=subprocess.PIPE):
            ended = assert_ended_once(site, run)
        frozen.resume()
        assert site.wait(site.launch("probe.behave"))["state"] == "succeeded"
        assert site.get(run) == ended


@pytest.mark.parametrize("how", ["SIGTERM", "SIGINT", "SIGKILL"])
def test_nothing_outlives_the_server_and_its_run_goes_on_at_the_next_start(tmp_path, how):
    with site_with_probe(tmp_path, "--workers=1") as site:
        run, family = under_way(site, 2), site.family()
        site.process.send_signal(getattr(signal, how))
        assert site.process.wait(30) == (-signal.SIGKILL if how == "SIGKILL" else 0)
        eventually(lambda: not any(map(is_alive, family)))
        assert site.password
        assert "Traceback" not in site.output
    with site_with_probe(tmp_path, "--workers=1", MIZAN_STALE_SECONDS="3") as site:
        assert site.password is None
        assert_ended_once(site, run)


def test_a_busy_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        process = LiveSite(tmp_path).start(
            "serve", "--port", port, stderr=subprocess.PIPE, text=True
        )
        message = process.communicate(timeout=60)[1]
    assert process.returncode == 1
    assert f"Port {port} cannot be used" in message
