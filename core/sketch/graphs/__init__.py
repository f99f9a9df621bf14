"""A sketch as graphs, for the counting games.

Every translation is sound: the derivative of an edge is a combination of the sketch's rows in which
one row is the edge's own. So edges that a count finds dependent are dependent in the Jacobian.
"""
