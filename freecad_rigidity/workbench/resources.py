"""Where the add-on's own files are, in a checkout and in a wheel."""

from pathlib import Path

import FreeCADGui

from .qt import QtGui

_PACKAGE = Path(__file__).resolve().parents[1]
_ADDON = _PACKAGE / "addon" if (_PACKAGE / "addon").is_dir() else _PACKAGE.parent

TRANSLATIONS = _PACKAGE / "workbench" / "translations"


def icon_path(name: str) -> str:
    return str(_ADDON / "icons" / f"{name}.svg")


def load_icon(name: str) -> QtGui.QIcon:
    """One of the add-on's icons, by the name of its file."""
    if b"svg" in map(bytes, QtGui.QImageReader.supportedImageFormats()):
        return QtGui.QIcon(icon_path(name))
    # Debian only recommends Qt's SVG plugin. FreeCAD draws SVG without it, though at one size.
    return FreeCADGui.getIcon(icon_path(name)) or QtGui.QIcon()
