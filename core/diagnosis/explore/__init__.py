"""What happens if a vertex or edge is dragged, while all constraints hold?"""

from .dragging import Drag
from .incidence_moves import Forced, Refusal, force
from .pulling import draggable

__all__ = ["Drag", "Forced", "Refusal", "draggable", "force"]
