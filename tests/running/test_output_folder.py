"""The output folder is never left partial or mixed, and only rfa's own files change."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import rfa
from rfa.jobs.output import default_folder, write_output

MANIFEST = ".rfa-build.json"
OLD = {"fab/top.gbr": b"old top", "fab/tile/a.gbr": b"old a", "fields/x.csv": b"old x", "report.html": b"old report"}
NEW = {"fab/top.gbr": b"new top", "fab/drill.drl": b"new drill", "report.html": b"new report"}
FAILED = {"report.html": b"failed report"}
MINE = {"notes.txt": b"mine", "fab/quote.pdf": b"mine too", "fab/tile/order.txt": b"and mine"}

# Kills a writer just before its nth change to the disk, for every n, each in a folder of its own.
KILLER = """
import ast, itertools, os, sys
from pathlib import Path
from rfa.jobs.output import write_output

root, (old, mine, new) = Path(sys.argv[1]), ast.literal_eval(sys.argv[2])
os.fsync = lambda descriptor: None
for last in itertools.count():
    write_output(root / str(last), old)
    for name, data in mine.items():
        (root / str(last) / name).write_bytes(data)
    if os.fork() == 0:
        steps = itertools.count()
        def die(event, arguments):
            writes = event == "open" and arguments[1] == "w"
            if (writes or event in ("os.rename", "os.remove", "os.rmdir", "os.mkdir")) and next(steps) == last:
                os._exit(9)
        sys.addaudithook(die)
        write_output(root / str(last), new)
        os._exit(0)
    if os.waitstatus_to_exitcode(os.wait()[1]) != 9:
        break
"""


def contents(folder):
    files = [path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST]
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def put(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def fab(files):
    return {name: data for name, data in files.items() if name.startswith("fab/") and name not in MINE}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("new", [NEW, FAILED], ids=["passing", "failing"])
def test_a_kill_at_any_step_leaves_one_whole_package_or_none(tmp_path, new):
    subprocess.run([sys.executable, "-c", KILLER, tmp_path, repr((OLD, MINE, new))], check=True)
    folders = list(tmp_path.iterdir())
    assert len(folders) > 12
    for folder in folders:
        left = contents(folder)
        beside = next(build for build in (OLD, new) if build["report.html"] == left["report.html"])
        assert fab(left) in ({}, fab(beside))
        assert set(MINE.values()) <= set(left.values())
        assert write_output(folder, new) == ()
        assert contents(folder) == new | MINE


def test_stale_files_go_with_their_folders(tmp_path):
    write_output(tmp_path, OLD)
    write_output(tmp_path, FAILED)
    assert sorted(path.name for path in tmp_path.iterdir()) == [MANIFEST, "report.html"]


@pytest.mark.parametrize("name", ["report.html", "fab/top.gbr", "fab", "report.html/inside"])
def test_someone_elses_file_in_the_way_stops_the_write(tmp_path, name):
    put(tmp_path, {name: b"mine"})
    with pytest.raises(rfa.RfaError, match="RFA704"):
        write_output(tmp_path, NEW)
    assert contents(tmp_path) == {name: b"mine"}


def test_another_job_leaves_a_builds_files_alone(tmp_path):
    write_output(tmp_path, NEW)
    write_output(tmp_path, {"curves.html": b"curves"}, job="curves")
    assert NEW.items() <= contents(tmp_path).items()
    write_output(tmp_path, FAILED)
    assert (tmp_path / "curves.html").exists()


def test_an_edited_file_is_set_aside(tmp_path):
    write_output(tmp_path, OLD)
    put(tmp_path, {"fab/top.gbr": b"edited"})
    (warning,) = write_output(tmp_path, FAILED)
    assert warning.code == "RFA705"
    assert contents(tmp_path) == FAILED | {"edited/top.gbr.1.bak": b"edited"}


def test_a_deleted_file_comes_back(tmp_path):
    write_output(tmp_path, NEW)
    (tmp_path / "fab/top.gbr").unlink()
    write_output(tmp_path, NEW)
    assert contents(tmp_path) == NEW


def test_neither_a_manifest_nor_a_link_leads_outside(tmp_path):
    outside, folder = tmp_path / "outside", tmp_path / "out"
    write_output(outside, NEW)
    checksum = json.loads((outside / MANIFEST).read_text())["sha256"]["report.html"]
    claims = dict.fromkeys(["../outside/report.html", str(outside / "report.html"), "link/report.html"], checksum)
    put(folder, {MANIFEST: json.dumps({"format": 1, "sha256": claims}).encode()})
    (folder / "link").symlink_to(outside)
    write_output(folder, FAILED)
    (folder / "fab").symlink_to(outside / "fab")
    with pytest.raises(rfa.RfaError, match="RFA704"):
        write_output(folder, OLD)
    assert contents(outside) == NEW


@pytest.mark.parametrize("name", ["../up", "..", "/etc/x", "a\\..\\b", "C:x", "a\nb", "\0", "nul", "é" * 900, " ."])
def test_any_name_gives_one_folder_inside_build(name, tmp_path):
    folder = default_folder(name)
    assert folder.parent == Path("build")
    assert folder.name.isprintable()
    assert not folder.name.startswith(".")
    (tmp_path / folder).mkdir(parents=True)


def test_an_ordinary_name_is_kept():
    assert default_folder("Año 2, rev.B") == Path("build/Año 2, rev.B")
