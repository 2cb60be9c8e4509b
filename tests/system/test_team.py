"""A team's server: the Compose file, and its own commands on PostgreSQL, Redis and S3."""

import json
import os
import re
import subprocess
import sys
import urllib.error
import urllib.request
from types import SimpleNamespace

import boto3
import pytest
from live_site import ROOT, eventually
from servers import Server, free_port, lacking, new_database
from team import COMPOSE, Team

BUCKET = "mizan"
KEYS = {"AWS_ACCESS_KEY_ID": "testing", "AWS_SECRET_ACCESS_KEY": "testing"}
OFFLINE = {"AWS_EC2_METADATA_DISABLED": "true", "AWS_DEFAULT_REGION": "us-east-1"}


def test_the_compose_file_has_checks_and_volumes_but_no_secret_and_no_root():
    services, text = COMPOSE["services"], (ROOT / "docker-compose.yml").read_text()
    assert {name for name in services if "healthcheck" not in services[name]} == {"migrate"}
    for service in services.values():
        assert service.get("user", "root") != "root" or service["build"] == "."
        assert set(service.get("depends_on", ())) <= set(services)
        assert {each.split(":")[0] for each in service.get("volumes", ())} <= set(
            COMPOSE["volumes"]
        )
    assert set(re.findall(r"\$\{\w*(?:PASSWORD|SECRET)\w*(..)", text)) == {":?"}
    assert [name for name in services if "ports" in services[name]] == ["web"]
    image = (ROOT / "Dockerfile").read_text()
    assert re.findall(r"^USER (\w+)", image, re.MULTILINE) == ["mizan"]
    assert json.loads(image.partition("CMD")[2]) == services["web"]["command"].split()


@pytest.fixture(scope="module")
def bucket():
    port = free_port()
    with Server(port, [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", port]):
        keys = {name.lower(): value for name, value in KEYS.items()}
        endpoint = f"http://127.0.0.1:{port}"
        s3 = boto3.resource("s3", "us-east-1", endpoint_url=endpoint, **keys)
        yield s3.create_bucket(Bucket=BUCKET), endpoint


@pytest.fixture(scope="module")
def team(tmp_path_factory, bucket):
    """No two processes share a folder, as on several hosts."""
    if not (broker := os.environ.get("MIZAN_TEST_REDIS")):
        lacking("MIZAN_TEST_REDIS names no server")
    storage = {"MIZAN_S3_BUCKET": BUCKET, "MIZAN_S3_ENDPOINT": bucket[1], **KEYS, **OFFLINE}
    with (
        new_database() as database,
        Team(tmp_path_factory.mktemp("team"), database, broker, apart=True, **storage) as team,
    ):
        yield team


def test_every_service_is_healthy_and_the_deployment_check_is_clean(team):
    for process in (team.web, team.sweep, *team.workers):
        eventually(lambda process=process: team.is_healthy(process))
    status, printed = team.run("check", "--deploy", "--fail-level=WARNING")
    assert (status, printed.strip()) == (0, "System check identified no issues (0 silenced).")
    never_swept = SimpleNamespace(service="worker", environment=team.started[0].environment)
    assert not team.is_healthy(never_swept)


def test_files_pass_through_s3_from_upload_to_backup(team, bucket, data, tmp_path):
    file = data / "study/work_injury_paid.csv"
    dataset = team.upload("triangle", file)["id"]
    run = team.launch("reserving.reserves", {"triangle": dataset})
    long = team.launch("probe.behave", rows=60_000)
    assert [team.wait(each)["state"] for each in (run, long)] == ["succeeded"] * 2
    assert round(team.get(f"{run}result/")["figures"]["chain_ladder.reserve"]) == 858_544
    assert team.send(f"{long}tables/rows.csv").count(b"\n") == 60_001
    assert team.send(f"datasets/{dataset}/file/") == file.read_bytes()
    assert team.wait(f"verifications/{team.post(f'{run}verify/')['id']}/")["differences"] == []
    assert len(list(bucket[0].objects.all())) == 4
    assert not list(team.home.rglob("*.parquet"))
    assert team.run("backup", tmp_path / "backup.zip")[0] == 0
    for path in (run, long, f"datasets/{dataset}/"):
        team.send(path, method="DELETE")
    assert list(bucket[0].objects.all()) == []

    entries = [json.loads(line) for line in team.output.splitlines() if line.startswith("{")]
    assert any({"job": "run", "state": "succeeded"}.items() <= each.items() for each in entries)
    launched = {"method": "POST", "path": "/api/v1/runs/", "status": 201, "user": "admin"}
    assert any(launched.items() <= each.items() for each in entries)
    assert {each["level"] for each in entries} == {"INFO"}
    assert team.token not in team.output


def test_plain_http_is_sent_to_https(team):
    class Stay(urllib.request.HTTPRedirectHandler):
        def redirect_request(self, *arguments):
            return None

    with pytest.raises(urllib.error.HTTPError) as moved:
        urllib.request.build_opener(urllib.request.ProxyHandler({}), Stay).open(
            f"{team.url}/login/"
        )
    assert moved.value.headers["Location"].startswith("https://")


def test_schemathesis_meets_no_server_error(team, data, tmp_path):
    dataset = team.upload("triangle", data / "study/work_injury_paid.csv")["id"]
    run = team.wait(team.launch("probe.sampler", {"parts": dataset}))["id"]
    # Deleting comes last and apart, so that the other routes meet things that exist.
    (tmp_path / "schemathesis.toml").write_text(
        f'[[operations]]\ninclude-tag = "runs"\nparameters = {{ "path.id" = {run} }}\n'
        f'[[operations]]\ninclude-tag = "datasets"\nparameters = {{ "path.id" = {dataset} }}\n'
    )
    (tmp_path / "schema.json").write_bytes(team.send("schema/"))
    examples = os.environ.get("MIZAN_TEST_API_EXAMPLES", "8")
    for methods in ("--exclude-method=DELETE", "--include-method=DELETE"):
        done = subprocess.run(
            [
                *(sys.executable, "-m", "schemathesis.cli", "run", "schema.json", methods),
                *("--url", team.url, "-H", f"Authorization: Token {team.token}"),
                *("-H", "X-Forwarded-Proto: https", "--max-redirects=0"),
                *("--checks=not_a_server_error", "--phases=examples,fuzzing", "--seed=1"),
                *(f"--max-examples={examples}", "--suppress-health-check=all"),
            ],
            cwd=tmp_path,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        assert re.search(r"Tested: [1-9]", done.stdout)
    assert '"status": 500' not in team.output
