"""The Rigidity page of FreeCAD's preferences. FreeCAD fixes the names of its members."""

from .. import preferences
from ..language import say
from ..qt import QtWidgets


class PreferencePage:
    def __init__(self, parent: object = None) -> None:
        self.form = QtWidgets.QWidget()
        self.form.setWindowTitle(say("General"))
        self.form.setObjectName("RigidityPreferences")
        self._boxes: dict[preferences.Switch, QtWidgets.QCheckBox] = {}
        layout = QtWidgets.QVBoxLayout(self.form)

        panel = self._add_group(say("Panel"))
        self._add_switch(panel, preferences.FOLLOW_EDITS, say("Diagnose again after each edit"))
        self._add_switch(
            panel, preferences.OPEN_ON_EDIT, say("Open the panel when a sketch is edited")
        )

        view = self._add_group(say("3D view"))
        self._add_switch(view, preferences.MARK_ALL, say("Mark all findings until one is chosen"))
        self._add_switch(view, preferences.ZOOM_TO_CARD, say("Zoom to the chosen finding"))
        self._add_switch(view, preferences.ANIMATE, say("Animate the chosen motion"))
        self._width = QtWidgets.QSpinBox()
        self._width.setRange(preferences.MARK_WIDTH.low, preferences.MARK_WIDTH.high)
        self._width.setSuffix(" px")
        view.addRow(say("Width of marks"), self._width)
        layout.addStretch()

    def loadSettings(self) -> None:
        for switch, box in self._boxes.items():
            box.setChecked(switch.get())
        self._width.setValue(preferences.MARK_WIDTH.get())

    def saveSettings(self) -> None:
        for switch, box in self._boxes.items():
            switch.set(box.isChecked())
        preferences.MARK_WIDTH.set(self._width.value())

    def _add_group(self, title: str) -> QtWidgets.QFormLayout:
        """Add a titled box to the page, and return the layout for its rows."""
        group = QtWidgets.QGroupBox(title)
        self.form.layout().addWidget(group)
        rows = QtWidgets.QFormLayout(group)
        rows.setFieldGrowthPolicy(QtWidgets.QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        return rows

    def _add_switch(
        self, rows: QtWidgets.QFormLayout, switch: preferences.Switch, text: str
    ) -> None:
        self._boxes[switch] = box = QtWidgets.QCheckBox(text)
        box.setObjectName(switch.key)
        rows.addRow(box)
