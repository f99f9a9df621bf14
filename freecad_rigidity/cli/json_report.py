"""The output of ``check --json``."""

import json
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..core.diagnosis import plain
from .batch import Document

_SCHEMA = 1


def json_report(documents: Iterable[Document], indent: int | None = None) -> str:
    """The documents as strict JSON in ASCII, which any parser reads and any encoding carries."""
    entries = [
        {
            "path": document.path,
            "error": document.error,
            "sketches": [_strict(report.as_dict()) for report in document.reports],
            "assemblies": [_strict(each.report.as_dict()) for each in document.assemblies],
            "parameters": [_strict(plain(each)) for each in document.inputs.parameters],
            "parameter_notes": document.inputs.notes,
            "recompute": plain(document.recomputed),
        }
        for document in documents
    ]
    return json.dumps({"schema": _SCHEMA, "documents": entries}, indent=indent, allow_nan=False)


def _strict(value: Any) -> Any:
    """A copy of a value with Python's numbers for numpy's, and None for NaN and infinity."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_strict(item) for item in value]
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value
