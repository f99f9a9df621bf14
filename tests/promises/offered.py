"""What a release offers to programs, as data. Run it in a release's checkout to record that."""

import contextlib
import dataclasses
import importlib
import inspect
import io
import json
import re
from pathlib import Path

from freecad_rigidity import __version__
from freecad_rigidity.cli import main

HERE = Path(__file__).parent
CORE = "freecad_rigidity.core"
PACKAGES = ("sparsity", "pointline", "bodycad", "incidence", "catalogue", "diagnosis.freedom")
MODULES = ("freecad_rigidity", "freecad_rigidity.freedom", *(f"{CORE}.{name}" for name in PACKAGES))
TAUGHT = (f"{CORE}.diagnosis.pipeline:Options", f"{CORE}.diagnosis.pipeline:examine")


def find(path):
    module, _, name = path.partition(":")
    return getattr(importlib.import_module(module), name)


def parameters(function):
    """Each as in a signature: ``name``, ``name=`` with a default, ``*name`` if only by keyword."""
    return [
        "*" * (each.kind == each.KEYWORD_ONLY) + each.name + "=" * (each.default is not each.empty)
        for each in inspect.signature(function).parameters.values()
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        if not (each.kind == each.KEYWORD_ONLY and each.name.startswith("_"))
    ]


def members(thing):
    """The parameters of a function, or of a class and its methods. Other members have None."""
    if inspect.isfunction(thing):
        return {"()": parameters(thing)}
    if not inspect.isclass(thing):
        return dict.fromkeys(thing) if isinstance(thing, dict) else {}
    own = (base for base in thing.__mro__ if base.__module__.startswith("freecad_rigidity"))
    found = {name: None for base in own for name in vars(base) if not name.startswith("_")}
    if dataclasses.is_dataclass(thing):
        found |= {field.name: None for field in dataclasses.fields(thing)}
    if inspect.isfunction(thing.__init__):
        found["()"] = parameters(thing)
    methods = (name for name in found if inspect.isfunction(getattr(thing, name, None)))
    return found | {name: parameters(getattr(thing, name)) for name in methods}


def printed(*arguments):
    out = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    with contextlib.redirect_stdout(out), contextlib.suppress(SystemExit):
        main(arguments)
    return out.buffer.getvalue().decode()


def flags(command):
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][\w-]*", printed(command, "--help"))))


def _paths(value, path):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _paths(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _paths(inner, path)
    elif value is not None:
        is_number = isinstance(value, (int, float)) and not isinstance(value, bool)
        yield f"{path}: {'number' if is_number else type(value).__name__}"


def json_fields():
    """Each field of the examples' report, with its type."""
    options = "--json", "--ranges", "--construction", "--pieces", "--jobs", "1"
    report = json.loads(printed("check", "examples", *options))
    return sorted(set(_paths(report, "")))


def recorded():
    """What each release has added, by its version."""
    return {
        path.stem.removeprefix("offered_by_"): json.loads(path.read_text(encoding="utf-8"))
        for path in sorted(HERE.glob("offered_by_*.json"))
    }


def _additions(earlier):
    paths = [f"{m}:{name}" for m in MODULES for name in importlib.import_module(m).__all__]
    offer = {
        "names": {path: members(find(path)) for path in (*paths, *TAUGHT)},
        "flags": {command: flags(command) for command in ("check", "graph", "link")},
    }
    added = {
        part: {k: v for k, v in items.items() if all(old[part].get(k) != v for old in earlier)}
        for part, items in offer.items()
    }
    fields = [each for each in json_fields() if all(each not in old["json"] for old in earlier)]
    return added | {"json": fields}


if __name__ == "__main__":
    earlier = [offer for release, offer in recorded().items() if release != __version__]
    text = json.dumps(_additions(earlier), indent=1)
    (HERE / f"offered_by_{__version__}.json").write_text(text + "\n", encoding="utf-8")
