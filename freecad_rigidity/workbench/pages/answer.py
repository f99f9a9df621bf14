"""The foot of a page, which answers a question about the selected elements."""

from .. import widgets
from ..qt import QtWidgets

_STYLE = """#RigidityAnswer { background: transparent; border: none; border-radius: 0;
    border-top: 1px solid rgba(128, 128, 128, 90); }"""


class Answer(QtWidgets.QFrame):
    def __init__(self, question: str, hint: str) -> None:
        super().__init__()
        self._question, self._hint = question, hint
        self.setObjectName("RigidityAnswer")
        self.setStyleSheet(_STYLE)
        self._title, self._text = widgets.label(bold=True), widgets.label()
        column = widgets.column(self, margin=6, spacing=1)
        column.addWidget(self._title)
        column.addWidget(self._text)
        self.tell(question, hint)

    def tell(self, title: str, text: str) -> None:
        self._title.setText(title)
        self._text.setText(text)

    def clear(self) -> None:
        self.tell(self._question, self._hint)
