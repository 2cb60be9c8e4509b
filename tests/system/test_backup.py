"""`backup` and `restore`, as commands, between SQLite and PostgreSQL."""

import json
import zipfile

import pytest
from live_site import LiveSite
from servers import new_database


def contents(path):
    """PostgreSQL orders the keys of JSON objects in its own way, so rows are compared parsed."""
    with zipfile.ZipFile(path) as archive:
        return {
            name: [json.loads(line) for line in archive.open(name)]
            if name.startswith("tables/")
            else archive.read(name)
            for name in archive.namelist()
            if name != "manifest.json"
        }


@pytest.fixture(scope="module")
def saved(tmp_path_factory, data):
    """A running site with a stored study, and its backup."""
    folder = tmp_path_factory.mktemp("saved")
    site = LiveSite(folder / "home", "--workers=1")
    assert site.run("restore", max((data / "stored").glob("*.zip")))[0] == 0
    with site:
        dataset = site.upload("triangle", data / "study/work_injury_paid.csv")["id"]
        run = site.launch("reserving.reserves", {"triangle": dataset})
        site.wait(run)
        result = site.get(f"{run}result/")
        assert site.run("backup", folder / "backup.zip")[0] == 0
    return site, folder / "backup.zip", run, result


def test_everything_survives_a_trip_through_postgresql_and_back(saved, tmp_path):
    first, archive, run, result = saved
    with new_database() as database:
        team = LiveSite(tmp_path / "team", "--workers=1", DATABASE_URL=database)
        assert team.run("migrate")[0] == 0
        assert team.run("restore", archive)[0] == 0
        assert team.run("backup", tmp_path / "second.zip")[0] == 0
        with team:
            team.token = first.token
            assert team.get(f"{run}result/") == result
            again = team.launch("reserving.reserves", team.get(run)["inputs"])
            assert team.wait(again)["state"] == "succeeded"
    alone = LiveSite(tmp_path / "alone")
    assert alone.run("restore", tmp_path / "second.zip")[0] == 0
    assert alone.run("backup", tmp_path / "third.zip")[0] == 0
    before = contents(archive)
    assert before == contents(tmp_path / "second.zip") == contents(tmp_path / "third.zip")
    assert all(before[f"tables/{name}.jsonl"] for name in ("closing.signoff", "runs.storedset"))


def altered(archive, path, name, change):
    with zipfile.ZipFile(archive) as source, zipfile.ZipFile(path, "w") as target:
        for each in source.namelist():
            target.writestr(each, change(source.read(each)) if each == name else source.read(each))
    return path


def test_what_cannot_be_restored_whole_touches_nothing(saved, tmp_path):
    site, archive, *_rest = saved
    (tmp_path / "cut.zip").write_bytes(archive.read_bytes()[:-500])
    edited = altered(archive, tmp_path / "a.zip", "tables/runs.run.jsonl", lambda rows: rows[:-2])
    later = altered(
        archive, tmp_path / "b.zip", "manifest.json", lambda m: m.replace(b"0001_", b"0999_")
    )
    empty = LiveSite(tmp_path / "empty")
    for target, path, words in [
        (empty, tmp_path / "cut.zip", "is damaged"),
        (empty, edited, "has been altered"),
        (empty, later, "Upgrade first"),
        (site, archive, "users or studies already"),
    ]:
        status, printed = target.run("restore", path)
        assert (status, words in printed) == (2, True), printed
    assert not (tmp_path / "empty/files").exists()
    assert "exists already" in site.run("backup", archive)[1]
