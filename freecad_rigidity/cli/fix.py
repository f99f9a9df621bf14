"""The ``fix`` command."""

import argparse
import json
import sys
from dataclasses import asdict
from itertools import groupby

from ..reading import ReadError
from ..rehearsal import RehearsalError, Snapshot, TimedOut, snapshot
from ..rehearsal.fixing import Fixed, fix_file
from .files import title
from .fix_files import refuse_bad_target, replace_with_backup, write_new
from .terminal import CLEAN, FAULTY, CommandError, Printer, Progress, complain

_SCHEMA = 1
#: How many failing objects the text names.
_MOST_NAMED = 5


def fix(options: argparse.Namespace) -> int:
    """Mend a document, write it, print what was changed and left, and return the exit code."""
    try:
        copy, fixed = _mend(options)
        output, backup = _write(options, copy, fixed)
    except CommandError as error:
        if options.json:
            _print_json({"path": options.path, "error": str(error)})
        raise
    if options.json:
        _print_json(_fields(options.path, fixed, output, backup))
    else:
        _print_text(options.path, fixed, output, backup)
    return FAULTY if fixed.left else CLEAN


def _mend(options: argparse.Namespace) -> tuple[Snapshot, Fixed]:
    """Read the input, and mend a copy of it."""
    progress = Progress()
    try:
        copy = snapshot(options.path)
        refuse_bad_target(options.path, options.output)
        return copy, fix_file(
            copy,
            unsafe=options.unsafe,
            seconds=options.timeout,
            progress=lambda _label: progress.show("Trying repairs in FreeCAD"),
        )
    except ReadError as error:
        raise CommandError(str(error)) from None
    except RehearsalError as error:
        hint = ", which --timeout sets" if isinstance(error, TimedOut) else ""
        raise CommandError(f"{options.path}: {error}{hint}; nothing was written") from None
    except KeyboardInterrupt:
        progress.clear()
        complain(f"{options.path}: interrupted; nothing was written")
        raise
    finally:
        progress.clear()


def _write(
    options: argparse.Namespace, copy: Snapshot, fixed: Fixed
) -> tuple[str | None, str | None]:
    """Write the result, and return its path and that of the backup, where there are such."""
    if options.output is not None:
        content = copy.relinked(options.output, fixed.draft.content if fixed.changes else None)
        write_new(options.output, content, options.path)
        return options.output, None
    if not fixed.changes:
        return None, None
    content = copy.relinked(options.path, fixed.draft.content)
    return options.path, replace_with_backup(options.path, copy.content, content)


def _fields(path: str, fixed: Fixed, output: str | None, backup: str | None) -> dict[str, object]:
    return {
        "path": path,
        "error": None,
        "output": output,
        "backup": backup,
        "saved_by": fixed.saved_by and str(fixed.saved_by),
        "freecad": str(fixed.freecad),
        "upgraded": fixed.is_upgraded,
        "changed": list(map(asdict, fixed.changes)),
        "left": list(map(asdict, fixed.left)),
        "harm": fixed.draft.harm or None,
        "failing": fixed.draft.failing,
        "failed_before": fixed.failed_before,
    }


def _print_json(fields: dict[str, object]) -> None:
    print(json.dumps({"schema": _SCHEMA} | fields, indent=2 if sys.stdout.isatty() else None))


def _print_text(path: str, fixed: Fixed, output: str | None, backup: str | None) -> None:
    printer = Printer()
    printer.line(path, "bold")
    for change in sorted(fixed.changes, key=lambda each: each.name):
        printer.paragraph(2, f"Changed {title(change.name, change.label)}:", change.repair, "good")
    for name, faults in groupby(fixed.left, key=lambda each: title(each.name, each.label)):
        printer.paragraph(2, f"Left in {name}:", style="fault")
        for fault in faults:
            printer.paragraph(4, f"{fault.title}:", fault.text)
            if fault.repair:
                printer.paragraph(6, "Repair:", fault.repair)
            printer.paragraph(6, "Why not:" if fault.repair else "", fault.reason)
    for is_old, when in ((True, "as in the input"), (False, "unlike in the input")):
        if failing := [e for e in fixed.draft.failing if (e in fixed.failed_before) == is_old]:
            names = ", ".join(f"“{label}”" for label in failing[:_MOST_NAMED])
            more = f" and {len(failing) - _MOST_NAMED} more" if failing[_MOST_NAMED:] else ""
            printer.paragraph(2, f"Failing in a recompute, {when}:", f"{names}{more}.", "warning")
    if fixed.draft.harm:
        printer.paragraph(2, "Not harmless:", fixed.draft.harm, "warning")
    printer.paragraph(0, "", _summary(fixed))
    if fixed.is_upgraded:
        old = f"FreeCAD {fixed.saved_by}" if fixed.saved_by else "an older FreeCAD"
        text = f"Saving upgraded the format from {old} to {fixed.freecad}."
        printer.paragraph(0, "", f"{text} Older releases may not read all of it.")
    if backup:
        printer.line(f"Wrote {output}; the old file is {backup}")
    else:
        printer.line(f"Wrote {output}" if output else "Nothing was written.")


def _summary(fixed: Fixed) -> str:
    """Such as "2 repairs made, 1 fault left.", and what FreeCAD has confirmed."""
    made, left = len(fixed.changes), len(fixed.left)
    if not made and not left:
        return "Nothing to mend."
    counts = f"{made} repair{'s' * (made != 1)} made, {left} fault{'s' * (left != 1)} left."
    if not made or fixed.draft.harm:
        return counts
    return (
        f"{counts} Reopened and recomputed in FreeCAD {fixed.freecad}, no existing solid changed."
    )
