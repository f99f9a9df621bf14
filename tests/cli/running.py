"""Small documents, and the command run as a user runs it."""

import contextlib
import os
import pty
import signal
import subprocess
import sys

from freecad_rigidity.core.sketch.model import Kind
from tests.harness.freecad import PROJECT
from tests.reading import samples

COMMAND = sys.executable, "-m", "freecad_rigidity"
NASTY = '<script>&"\x9b31m\u202e\n\t]]>日本'
_LEVEL = samples.constraint(Kind.Horizontal)
_PINS = [
    samples.constraint(kind, (0, pos), Value=value)
    for kind, pos, value in (
        (Kind.DistanceX, 1, 1),
        (Kind.DistanceY, 1, 2),
        (Kind.DistanceX, 2, 11),
        (Kind.DistanceY, 2, 2),
    )
]
_ROWS = {
    "fully-constrained": _PINS,
    "under-constrained": [_LEVEL],
    "redundant": [_LEVEL, _LEVEL],
    "conflicting": [*_PINS, samples.constraint(Kind.Distance, Value=7)],
    "incomplete": [samples.constraint(99)],
}


def sketch(status, name="Sketch", label=None):
    return samples.sketch([samples.line(1, 2, 11, 2)], _ROWS[status], name, label=label)


def save(path, *sketches):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(samples.archive({"Document.xml": samples.document(*sketches)}))
    return str(path)


@contextlib.contextmanager
def started(*arguments, env=(), **streams):
    variables = {"PYTHONPATH": str(PROJECT), "PATH": os.environ["PATH"], "TERM": "xterm"}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
    with subprocess.Popen(
        [*COMMAND, *arguments],
        env=variables | dict(env),
        start_new_session=True,
        # A test run in the background ignores Ctrl+C, and its children would inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        **streams,
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def run(*arguments, **options):
    """The exit code, and the bytes of standard output and error."""
    with started(*arguments, **options) as process:
        out, err = process.communicate(timeout=120)
    return process.returncode, out, err


def on_terminal(*arguments, **options):
    """All that the command sends to a terminal."""
    near, far = pty.openpty()
    shown = b""
    with started(*arguments, stdout=far, stderr=far, **options), open(near, "rb", 0) as screen:
        os.close(far)
        # Linux ends a terminal's output with an error.
        with contextlib.suppress(OSError):
            while chunk := screen.read(4096):
                shown += chunk
    return shown


def sabotaged(folder):
    """Variables under which a sketch's name makes its diagnosis raise, die, dawdle or hang."""
    (folder / "sitecustomize.py").write_text(
        f"""
import os, pathlib, time
from freecad_rigidity.core.diagnosis import pipeline

def examine(sketch, options, real=pipeline._examine, **more):
    if sketch.name == "Raises":
        raise ZeroDivisionError("first line\\nsecond line")
    if sketch.name == "Dies":
        os.kill(os.getpid(), 9)
    if sketch.name == "Hangs":
        pathlib.Path({str(folder)!r}, f"{{os.getpid()}}.pid").touch()
    time.sleep({{"Dawdles": 0.7, "Hangs": 100}}.get(sketch.name, 0))
    return real(sketch, options, **more)

pipeline._examine = examine
"""
    )
    return {"PYTHONPATH": f"{folder}{os.pathsep}{PROJECT}"}
