"""Sparse linear algebra and solvers for systems of equations. Nothing here knows CAD.

A *slot* is the place of one number in a position, and a *row* is one equation. An ``Evaluator``
gives the residuals and derivatives of its rows, ``solve`` moves a position until they hold, and
an ``Echelon`` tells which rows depend on each other:

>>> from freecad_rigidity.core.numerics.echelon import Echelon
>>> echelon = Echelon([{0: 1.0, 1: -1.0}, {1: 1.0, 2: -1.0}, {0: 1.0, 2: -1.0}])
>>> echelon.rank, echelon.stress(2)
(2, {1: -1.0, 0: -1.0, 2: 1.0})
"""
