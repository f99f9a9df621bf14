"""Where the add-on's own files are, in a checkout and in a wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ADDON = _PACKAGE / "addon" if (_PACKAGE / "addon").is_dir() else _PACKAGE.parent

TRANSLATIONS = _PACKAGE / "workbench" / "translations"


def icon_path(name: str) -> str:
    return str(_ADDON / "icons" / f"{name}.svg")
