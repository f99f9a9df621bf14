"""Run test code in a real FreeCAD, headless or in its GUI, and bring the result back."""

import contextlib
import inspect
import json
import os
import shutil
import signal
import subprocess
import tempfile
import textwrap
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
VERSIONS = ("0.20", "1.0", "1.1")
FREECAD1_ROOT = Path(os.environ.get("FREECAD1_ROOT") or Path.home() / ".cache/freecad1-root")
FREECAD11_ROOT = Path(os.environ.get("FREECAD11_ROOT") or Path.home() / ".cache/freecad11-root")
ROOTS = {"1.0": FREECAD1_ROOT, "1.1": FREECAD11_ROOT}


class FreeCADFailure(AssertionError):
    """The script raised, hung or crashed."""


class FreeCAD:
    """One FreeCAD version. Each run is a new process with a new HOME and the add-on in its Mod."""

    def __init__(self, version, folder):
        self.version = version
        self._folder = folder
        #: What the last run printed, which includes the Report view's errors.
        self.output = ""

    def why_missing(self):
        """Why this version cannot run here, or None."""
        root = ROOTS.get(self.version)
        if root and not ((root / ".ready").exists() and os.geteuid() == 0):
            return f"FreeCAD {self.version} needs scripts/install-freecad, and root"
        if self.version == "0.20" and not shutil.which("freecadcmd"):
            return "FreeCAD 0.20 needs scripts/install-freecad"
        if not shutil.which("Xvfb"):
            return "Xvfb needs scripts/install-freecad"
        found = self.run(_version, mods={})
        return None if found == self.version else f"FreeCAD is {found} here, not {self.version}"

    def wrapper(self):
        """What goes before a command, to run it where this version is installed."""
        if self.version not in ROOTS:
            return []
        roots = [f"FREECAD1_ROOT={FREECAD1_ROOT}", f"FREECAD11_ROOT={FREECAD11_ROOT}"]
        return ["env", *roots, str(PROJECT / "scripts/with-freecad1"), "--release", self.version]

    def mod_folder(self, home):
        return home / ".local/share/FreeCAD" / ("v1-1/Mod" if self.version == "1.1" else "Mod")

    def run(
        self,
        script,
        /,
        *,
        gui=False,
        screen="1600x1000",
        timeout=180,
        mods=None,
        env=None,
        program=None,
        **arguments,
    ):
        """Call a function inside FreeCAD with keyword arguments, and return its result.

        ``script`` is a function that imports all it needs itself, or the Path of a file that
        defines ``main``. Arguments and result travel as JSON, paths as strings. In the GUI it may
        be a generator: ``yield 200`` lets the event loop run for 200 ms. ``mods`` maps names in the
        Mod folder to folders, and defaults to this checkout. ``env`` adds environment variables.
        ``program`` is a launcher to start in place of FreeCAD's own.
        """
        folder = Path(tempfile.mkdtemp(dir=self._folder))
        job = _write_job(folder, script, arguments)
        _install(mods, self.mod_folder(folder / "home"))
        environment = _environment(folder / "home")
        environment |= {"HARNESS_JOB": str(job)} | (env or {})
        program = program or ("freecad" if gui else "freecadcmd")
        command = [str(program), str(Path(__file__).with_name("inside.py"))]
        command = self.wrapper() + command

        log = folder / "output.txt"
        with contextlib.ExitStack() as stack:
            if gui:
                environment["DISPLAY"] = stack.enter_context(_display(screen))
            streams = {"stdout": stack.enter_context(log.open("wb")), "stderr": subprocess.STDOUT}
            process = stack.enter_context(_started(command, cwd=folder, env=environment, **streams))
            try:
                ending = f"ended without a result (exit {process.wait(timeout)})"
            except subprocess.TimeoutExpired:
                # inside.py answers this signal with the place where it is stuck.
                os.killpg(process.pid, signal.SIGUSR1)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(1)
                ending = f"timed out after {timeout} s"
        self.output = log.read_text(encoding="utf-8", errors="replace")
        return self._result(folder / "result.json", ending)

    def _result(self, path, ending):
        answer = json.loads(path.read_text()) if path.exists() else {"error": ending}
        if "error" in answer:
            raise FreeCADFailure(
                f"FreeCAD {self.version}: {answer['error']}\nIts output:\n{self.output[-4000:]}"
            )
        return answer["result"]


def _version():
    import FreeCAD

    return ".".join(FreeCAD.Version()[:2])


def _write_job(folder, script, arguments):
    entry = "main"
    if not isinstance(script, Path):
        entry, source = script.__name__, textwrap.dedent(inspect.getsource(script))
        script = folder / "script.py"
        script.write_text(source, encoding="utf-8")
    job = {"script": script.resolve(), "entry": entry, "arguments": arguments}
    path = folder / "job.json"
    path.write_text(json.dumps(job, default=os.fspath))
    return path


def _install(mods, mod):
    mod.mkdir(parents=True)
    for name, folder in ({"freecad-rigidity": PROJECT} if mods is None else mods).items():
        (mod / name).symlink_to(folder)


def _environment(home):
    return {
        "HOME": str(home),
        "LANG": "C.UTF-8",
        "OPENBLAS_NUM_THREADS": "1",
        "PATH": os.environ["PATH"] + ":/usr/sbin:/sbin",
        # As root, the GUI of 0.20 starts only without this sandbox.
        "QTWEBENGINE_DISABLE_SANDBOX": "1",
        "TMPDIR": tempfile.gettempdir(),
    }


@contextlib.contextmanager
def _started(command, stop=signal.SIGKILL, **options):
    """A process that ends, with its children, when the block does."""
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, start_new_session=True, **options
    ) as process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, stop)


@contextlib.contextmanager
def _display(screen):
    """A new X display. Xvfb picks its number itself, so that parallel tests cannot clash."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{screen}x24", "-nolisten", "tcp"]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with _started([*command, "-noreset"], stop=signal.SIGTERM, **streams) as server:
        number = server.stdout.readline().strip()
        if not number:
            raise FreeCADFailure("Xvfb did not start")
        yield f":{number}"
