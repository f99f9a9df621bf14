"""The ``freecad-rigidity`` command."""

import argparse
import json


def main() -> int:
    from .. import ReadError, diagnose, read

    parser = argparse.ArgumentParser(prog="freecad-rigidity")
    check = parser.add_subparsers(required=True).add_parser("check")
    check.add_argument("paths", nargs="+")
    check.add_argument("--json", action="store_true")
    check.add_argument("--sketch")
    check.add_argument("--ranges", action="store_true")
    options = parser.parse_args()
    documents, code = [], 0
    for path in options.paths:
        try:
            sketches, error = [s for s in read(path) if options.sketch in (None, s.name)], None
        except ReadError as cause:
            sketches, error, code = [], str(cause), 2
        reports = [diagnose(sketch, ranges=options.ranges) for sketch in sketches]
        for report in reports:
            code = max(
                code, {"incomplete": 2, "conflicting": 1, "redundant": 1}.get(report.status, 0)
            )
            if not options.json:
                print(ascii(path), ascii(report.name), report.status)
        documents.append({"path": path, "error": error, "sketches": [r.as_dict() for r in reports]})
    if options.json:
        print(json.dumps({"schema": 1, "documents": documents}))
    return code
