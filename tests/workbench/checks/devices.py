"""The X server's own mouse and keyboard. Qt and FreeCAD cannot tell them from a user's."""

import ctypes
import functools
import os

from PySide import QtCore, QtGui
from user import Qt, on_screen, until, viewport, window


@functools.cache
def _server():
    xlib, xtest = ctypes.CDLL("libX11.so.6"), ctypes.CDLL(os.environ["XTEST_LIBRARY"])
    xlib.XOpenDisplay.restype = ctypes.c_void_p
    return xlib, xtest, ctypes.c_void_p(xlib.XOpenDisplay(None))


def _fake(name, *arguments):
    xlib, xtest, display = _server()
    getattr(xtest, f"XTestFake{name}Event")(display, *arguments, ctypes.c_ulong(0))
    xlib.XSync(display, False)


def centre_of(widget):
    """Any widget's centre, in the pixels that the gestures take."""
    return viewport().mapFromGlobal(widget.mapToGlobal(widget.rect().center()))


def move(at):
    """Go to a pixel of the 3D view."""
    point = on_screen(at)
    _fake("Motion", -1, point.x(), point.y())
    yield 10


def button(is_down):
    _fake("Button", 1, is_down)
    yield from until(lambda: (QtGui.QApplication.mouseButtons() == Qt.LeftButton) == is_down)


def click(at):
    yield from move(at + QtCore.QPoint(1, 0))
    yield from move(at)
    yield from button(True)
    yield from button(False)


def tap(at):
    """Click without waiting, where that opens a dialog."""
    yield from move(at)
    _fake("Button", 1, True)
    _fake("Button", 1, False)


def press_and_drag(start, end):
    """The button stays down."""
    yield from move(start + QtCore.QPoint(1, 0))
    yield from move(start)
    yield from button(True)
    for step in range(1, 7):
        yield from move(start + (end - start) * (step / 6))


def keys(*names):
    """Press keys together, by their X names."""
    window().activateWindow()
    yield from until(window().isActiveWindow)
    xlib, _, display = _server()
    codes = [xlib.XKeysymToKeycode(display, xlib.XStringToKeysym(n.encode())) & 255 for n in names]
    for code in codes:
        _fake("Key", code, True)
    for code in reversed(codes):
        _fake("Key", code, False)
    yield 10
