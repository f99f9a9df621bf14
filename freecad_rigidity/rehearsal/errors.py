"""Why a rehearsal gave no answer. Nothing is then known about the solids."""

import errno


class RehearsalError(Exception):
    """A rehearsal gave no answer. The message is a clause that names the cause."""


class FreeCADMissing(RehearsalError):
    """No freecadcmd can be found or started, or it lacks a library."""


class Crashed(RehearsalError):
    """FreeCAD ended in the middle of its work."""


class TimedOut(RehearsalError):
    """FreeCAD was stopped at the time limit."""


class DiskFull(RehearsalError):
    """There is no room for the copy."""


def file_error(error: OSError) -> RehearsalError:
    """The error to raise for a file that cannot be written."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return DiskFull("the disk is full, so the document cannot be copied")
    return RehearsalError(f"a temporary file cannot be written ({error.strerror})")
