"""The commands and their flags. docs/command-line.md describes each."""

import argparse
from collections.abc import Sequence
from difflib import get_close_matches
from typing import NoReturn

from .. import __version__
from ..findings import fail_on_choices
from . import fix_flags
from .terminal import PROGRAM, CommandError

_CHECK_EXITS = """exit code: 0 nothing to mend, 1 a redundancy or conflict, or what --fail-on names,
2 something could not be read or analysed"""


class _Parser(argparse.ArgumentParser):
    """Raises ``CommandError`` for a misuse, which then takes one line like any other error."""

    def error(self, message: str) -> NoReturn:
        raise CommandError(f"{message}; see {self.prog} --help")


def parse_arguments(arguments: Sequence[str] | None) -> argparse.Namespace:
    """The options, whose ``command`` is the name of a function in ``module``."""
    return build_parser().parse_args(arguments)


def build_parser() -> argparse.ArgumentParser:
    """The parser of all commands and their flags."""
    # An abbreviated flag that works today would break when a similar flag is added.
    parser = _Parser(
        prog=PROGRAM,
        description="Show what is wrong with a FreeCAD sketch or assembly, why, "
        "and how to mend it.",
        epilog=f"Start with: {PROGRAM} check part.FCStd",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, module: str, summary: str, epilog: str = "") -> argparse.ArgumentParser:
        sentence = f"{summary[0].upper()}{summary[1:]}."
        added = commands.add_parser(
            name, help=summary, description=sentence, epilog=epilog, allow_abbrev=False
        )
        added.set_defaults(module=module)
        return added

    _add_check_flags(command("check", "check", "diagnose sketches and assemblies", _CHECK_EXITS))
    fix_flags.add_flags(command("fix", "fix", fix_flags.SUMMARY, fix_flags.EXITS))
    _add_graph_flags(
        command("graph", "graph", "draw the constraint graph of a sketch or an assembly")
    )
    _add_mod_flag(command("link", "linking", "add the workbench to FreeCAD"))
    _add_mod_flag(command("unlink", "linking", "remove the workbench that link added"))
    return parser


def _add_check_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", metavar="PATH", help="an FCStd file, or a folder to search")
    _add_subject_flags(parser, "only the {} with this name or label")
    add("--ranges", action="store_true", help="add how far dimensions and cells can go (slower)")
    add(
        "--recompute",
        action="store_true",
        help="also recompute a copy in FreeCAD, which runs the document's scripted features; "
        "with --ranges, find how far parameters and named dimensions go before the model breaks",
    )
    add(
        "--vary",
        action="append",
        metavar="NAME",
        help="find that for just this cell, property or dimension, such as Pad.Length or "
        "Sketch003:12; may be repeated",
    )
    add("--construction", action="store_true", help="add the order in which elements are settled")
    add("--pieces", action="store_true", help="add the sketch's pieces, and what holds each")
    add("--all", action="store_true", help="print every finding, and no list cut short")
    add(
        "--fail-on",
        type=_parse_kinds,
        action="extend",
        metavar="KIND,...",
        help=f"exit with 1 for just these kinds of finding: {', '.join(fail_on_choices())}",
    )
    add("--json", action="store_true", help="print JSON instead of text")
    add("--html", metavar="FILE", help="also write a page with a drawing of each")
    add(
        "--jobs",
        type=_parse_count,
        metavar="N",
        help="use N processes (default: one for each core)",
    )
    _add_freecad_flag(parser)


def _add_graph_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("path", metavar="FILE", help="an FCStd file")
    _add_subject_flags(parser, "the {}'s name or label; needed if there is a choice")
    add(
        "--kind",
        choices=("point-line", "cad"),
        help="points and lines (a sketch's default), or rigid bodies and what holds them together",
    )
    add("-o", "--output", metavar="FILE", help="write here instead of to standard output")
    add("--format", choices=("svg", "graphml"), help="default: by the output's name, or svg")
    _add_freecad_flag(parser)


def _add_subject_flags(parser: argparse.ArgumentParser, meaning: str) -> None:
    """Add ``--sketch`` and ``--assembly``, whose help is ``meaning`` with the noun filled in."""
    either = parser.add_mutually_exclusive_group()
    for noun in ("sketch", "assembly"):
        either.add_argument(f"--{noun}", metavar="NAME", help=meaning.format(noun))


def _add_freecad_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-freecad",
        dest="use_freecad",
        action="store_false",
        help="never run freecadcmd for the external geometry of files older than 1.0",
    )


def _add_mod_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--mod", metavar="FOLDER", help="FreeCAD's Mod folder (default: each of this user's)"
    )


def _parse_count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def _parse_kinds(text: str) -> list[str]:
    """Parse the value of ``--fail-on``. For an unknown word, suggest the likeliest."""
    kinds, known = [kind.strip().lower() for kind in text.split(",")], fail_on_choices()
    for kind in kinds:
        if kind not in known:
            likely = get_close_matches(kind, known, n=1)
            hint = f"did you mean {likely[0]!r}? The" if likely else "the"
            raise argparse.ArgumentTypeError(
                f"{kind!r} is no kind of finding; {hint} kinds are {', '.join(known)}"
            )
    return kinds
