"""The user's own names and units, and what a constraint says. All questions share these.

>>> from freecad_rigidity.core.diagnosis.words.statements import statement
>>> from freecad_rigidity.core.diagnosis.words.wording import Wording
>>> from freecad_rigidity.core.sketch.geometry import Line
>>> from freecad_rigidity.core.sketch.model import Constraint, Kind, Ref, Sketch
>>> width = Constraint(Kind.Distance, Ref(0), value=5.0, name="width")
>>> words = Wording(Sketch("Sketch", "Sketch", (Line((0, 0), (5, 0)),), (width,)))
>>> text = words.say("{name} says: {clause}", name=words.constraint(1), clause=statement(words, 1))
>>> text
'Distance “width” (1) says: Edge1 is 5 mm long'
>>> text.elements, text.constraints
(('Edge1',), (1,))
"""
