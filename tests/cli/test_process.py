"""The command as a process: terminals, pipes, signals, encodings and workers that fail."""

import json
import os
import signal
import time

import pytest

from tests.cli.running import NASTY, on_terminal, run, sabotaged, save, sketch, started


@pytest.mark.slow
def test_a_sketch_that_raises_or_kills_its_worker_hides_no_other(tmp_path):
    names = "Dawdles", "Raises", "Dies", "After"
    first = save(tmp_path / "a.FCStd", *(sketch("redundant", name) for name in names))
    second = save(tmp_path / "b.FCStd", sketch("redundant"))
    code, out, err = run("check", "--json", "--jobs", "2", first, second, env=sabotaged(tmp_path))
    reports = [each for document in json.loads(out)["documents"] for each in document["sketches"]]
    assert (code, err) == (2, b"")
    assert [each["name"] for each in reports] == [*names, "Sketch"]
    assert [each["status"][0] for each in reports] == list("riirr")
    assert "ZeroDivisionError" in reports[1]["notes"][0]
    assert "ended early (exit -9)" in reports[2]["notes"][0]


@pytest.mark.parametrize("flags", [(), ("--jobs", "2")])
@pytest.mark.slow
def test_ctrl_c_is_silent_and_leaves_no_worker(tmp_path, flags):
    path = save(tmp_path / "a.FCStd", sketch("redundant", "Hangs"))
    with started("check", path, *flags, env=sabotaged(tmp_path)) as process:
        while not (marks := [*tmp_path.glob("*.pid")]):
            assert process.poll() is None
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=60) == (b"", b"")
    assert process.returncode == 130
    with pytest.raises(ProcessLookupError):
        os.kill(int(marks[0].stem), 0)


def test_a_closed_pipe_is_silent(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    outcome = run("check", save(tmp_path / "a.FCStd", sketch("redundant")), stdout=writer)
    os.close(writer)
    assert outcome == (141, None, b"")


def test_a_full_disk_gets_one_line(tmp_path):
    with open("/dev/full", "wb") as full:
        code, _, err = run("check", save(tmp_path / "a.FCStd", sketch("redundant")), stdout=full)
    [line] = err.splitlines()
    assert code == 2 and b"No space left" in line


def test_any_label_and_path_fit_an_ascii_pipe(tmp_path):
    path = save(tmp_path / "\x1b[2J\udcff.FCStd", sketch("redundant", label=f"“{NASTY}”"))
    code, out, err = run("check", path, env={"PYTHONIOENCODING": "ascii"})
    assert (code, err) == (1, b"")
    text = out.decode("ascii")
    assert text.replace("\n", "").isprintable()
    assert r"\x1b[2J\udcff.FCStd" in text
    assert r'"<script>&"\x9b31m\u202e\n\t]]>\u65e5\u672c"' in text


def test_a_terminal_gets_colour_and_progress(tmp_path):
    path = save(tmp_path / "a.FCStd", sketch("redundant", "Dawdles"), sketch("redundant"))
    shown = on_terminal("check", path, env=sabotaged(tmp_path))
    progress, _, report = shown.partition(b"\x1b[1m")
    assert b"File 1 of 1; sketches done: 1" in progress
    assert progress.endswith(b"\r") and progress.split(b"\r")[-2].isspace()
    assert b"\x1b[1;31mRedundant:\x1b[0m" in report


def test_no_color_is_obeyed(tmp_path):
    path = save(tmp_path / "a.FCStd", sketch("redundant"))
    shown = on_terminal("check", path, env={"NO_COLOR": "1"})
    assert b"Redundant:" in shown and b"\x1b" not in shown
