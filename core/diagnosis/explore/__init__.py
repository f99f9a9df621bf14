"""What happens if a point or line is dragged, while all incidences hold?"""

from .dragging import Drag, Forced, Refusal, force

__all__ = ["Drag", "Forced", "Refusal", "force"]
