"""The ``freecad-rigidity`` command. Its flags and output are public; this package is not.

>>> from freecad_rigidity.cli import main
>>> main(["check", "examples/toggle_clamp.FCStd", "--sketch", "ClampArm"])  # doctest: +ELLIPSIS
examples/toggle_clamp.FCStd
  Singular: Clamp arm (ClampArm)
...
1 sketch in 1 file: 1 singular.
0

``flags`` parses the arguments, and names the module that runs the command.
"""

import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ..libraries import missing_libraries, pip_advice
from .flags import parse_arguments
from .terminal import FAILED, CommandError, complain, prepare_streams

__all__ = ["main"]

#: What shells report for a program that SIGINT or SIGPIPE has ended.
_INTERRUPTED, _PIPE_CLOSED = 130, 141
_THREAD_LIMITS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code."""
    prepare_streams()
    try:
        try:
            return _run(arguments)
        finally:
            sys.stdout.flush()
    except CommandError as error:
        complain(str(error))
        return FAILED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except OSError as error:
        # Python flushes standard output again at exit, and would report the same error.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return _PIPE_CLOSED
        complain(str(error))
        return FAILED
    except Exception as error:
        # Python's own exit code would be 1, which here means a redundancy.
        complain(f"the command failed ({type(error).__name__}: {error})")
        return FAILED


def _run(arguments: Sequence[str] | None) -> int:
    """Parse the arguments, and call the function of their command."""
    options = parse_arguments(arguments)
    if options.module != "linking" and (missing := missing_libraries()):
        raise CommandError(pip_advice(missing))
    # We use the cores through processes, and the matrices are too small for threads to help.
    for name in _THREAD_LIMITS:
        os.environ.setdefault(name, "1")
    # Imported late, so that --help, --version and link are quick and need no numpy.
    return getattr(import_module(f".{options.module}", __name__), options.command)(options)
