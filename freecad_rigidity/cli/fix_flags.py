"""The flags of ``fix``, apart from the command so that ``--help`` stays quick."""

import argparse

SUMMARY = "apply the repairs that harm nothing, as tried in FreeCAD"
EXITS = "exit code: 0 no fault is left, 1 some are left, 2 an error, and nothing was written"
#: Ample to recompute a large document twice, which one trial may take.
_SECONDS = 300


def add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("path", metavar="FILE", help="an FCStd file; its scripted features are run")
    either = parser.add_mutually_exclusive_group(required=True).add_argument
    either("-o", "--output", metavar="OUT", help="write this new FCStd file")
    either("--in-place", action="store_true", help="replace FILE, and keep a backup beside it")
    add("--unsafe", action="store_true", help="mend every fault, even if the part changes")
    add("--json", action="store_true", help="print JSON instead of text")
    add(
        "--timeout",
        type=_parse_seconds,
        default=_SECONDS,
        metavar="SECONDS",
        help=f"how long FreeCAD may take for one trial (default: {_SECONDS})",
    )


def _parse_seconds(text: str) -> int:
    # The watchdog within FreeCAD overflows on much longer times.
    if not text.isdecimal() or not 1 <= int(text) <= 86_400:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to 86400")
    return int(text)
