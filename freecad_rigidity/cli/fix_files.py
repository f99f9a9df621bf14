"""Write the file that ``fix`` has made, so that no failure loses anything."""

import contextlib
import itertools
import os
import stat
import tempfile
from collections.abc import Iterator
from pathlib import Path

from .terminal import CommandError


def refuse_bad_target(source: str, output: str | None) -> None:
    """Fail before the work where ``output``, or else the source, cannot or must not be written."""
    target = os.path.realpath(source) if output is None else output
    folder = os.path.dirname(target) or "."
    if output is None:
        if not os.access(source, os.W_OK):
            raise CommandError(f"{source}: it is read-only; use --output")
    elif not os.path.basename(output) or os.path.isdir(output):
        raise CommandError(f"{output or '--output'}: the name of a file is needed here")
    elif os.path.exists(output) and os.path.samefile(source, output):
        raise CommandError(f"{output}: that file is the input; use --in-place, or name another")
    elif os.path.lexists(output):
        raise CommandError(f"{output}: that file exists; name another, or delete it first")
    elif not os.path.isdir(folder):
        raise CommandError(f"{output}: there is no such folder")
    if not os.access(folder, os.W_OK):
        raise CommandError(f"{target}: its folder is read-only")


def write_new(output: str, content: bytes, source: str) -> None:
    """Write a file that does not exist, whole or not at all, and as private as the source."""
    with _errors_of(output), _draft(Path(output), content) as draft:
        draft.chmod(draft.stat().st_mode & (os.stat(source).st_mode | stat.S_IWUSR))
        _publish(draft, Path(output))


def replace_with_backup(source: str, old: bytes, content: bytes) -> str:
    """Replace a file that still holds ``old`` in one step, and return the path of its backup."""
    # A symbolic link stays one.
    target = Path(os.path.realpath(source) if os.path.islink(source) else source)
    with _errors_of(source), _draft(target, content) as draft, _draft(target, old) as kept:
        if target.read_bytes() != old:
            raise CommandError(f"{source}: it was changed while fix ran; nothing was written")
        status = target.stat()
        for each in (draft, kept):
            _copy_permissions(status, each)
        os.utime(kept, ns=(status.st_atime_ns, status.st_mtime_ns))
        # FreeCAD would take a name that ends in .FCBak for its own, and delete it in time.
        names = (
            Path(f"{target}.bak{number if number > 1 else ''}") for number in itertools.count(1)
        )
        backup = next(each for each in names if not os.path.lexists(each))
        _publish(kept, backup)
        draft.replace(target)
    return str(backup)


@contextlib.contextmanager
def _errors_of(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise CommandError(f"{path}: it cannot be written ({error.strerror})") from None


@contextlib.contextmanager
def _draft(target: Path, content: bytes) -> Iterator[Path]:
    """A temporary file with this content, which has reached the target's disk."""
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".") as folder:
        with (draft := Path(folder, "draft")).open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        yield draft


def _publish(draft: Path, target: Path) -> None:
    """Give a draft its name. Raises FileExistsError if another file has taken that meanwhile."""
    try:
        os.link(draft, target)
    except OSError:
        # Some file systems have no hard links. An empty file then reserves the name.
        target.touch(exist_ok=False)
        draft.replace(target)


def _copy_permissions(status: os.stat_result, path: Path) -> None:
    # Only root may give a file away, others may still set its group, and Windows has neither.
    for owner in (-1, status.st_uid):
        with contextlib.suppress(OSError, AttributeError):
            os.chown(path, owner, status.st_gid)
    path.chmod(stat.S_IMODE(status.st_mode))
