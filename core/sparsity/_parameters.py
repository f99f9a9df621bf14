"""Checks the parameters of a count."""

from __future__ import annotations

from collections.abc import Iterable

from ..basics import Graph, PerEdge, integer


def read_count(k: int, l: int, largest_edge: int) -> tuple[int, int]:
    """Refuse (k, l) unless it defines a matroid in which the largest edges can fit."""
    k, l = integer("k", k, 1), integer("l", l)
    if not 0 <= l < largest_edge * k:
        raise ValueError(
            f"l must satisfy 0 <= l < {largest_edge}k = {largest_edge * k}"
            f" for edges with up to {largest_edge} ends, not l = {l}"
        )
    return k, l


def read_graded_count(
    graph: Graph, k: int, ls: Iterable[int], grades: PerEdge[int] | None
) -> tuple[int, list[int], list[int]]:
    """Return k, each grade's l, and each edge's grade: by default its number of ends less 1."""
    if not isinstance(ls, Iterable):
        raise TypeError(f"a graded count needs an l for each grade, not {ls!r}")
    ls = list(ls)
    if not ls:
        raise ValueError("a graded count needs at least one l")
    largest_edge = max(graph.largest_edge, len(ls) if grades is None else 0)
    ls = [read_count(k, l, largest_edge)[1] for l in ls]
    if ls != sorted(set(ls)):
        raise ValueError(f"the values of l must increase, but they are {tuple(ls)}")
    last = len(ls) - 1
    if grades is None:
        return int(k), ls, [size - 1 if size <= last else last for size in map(len, graph.ends)]
    listed = [integer("a grade", grade) for grade in graph.per_edge("grade", grades)]
    for grade in listed:
        if not 0 <= grade <= last:
            raise ValueError(f"a grade must be from 0 to {last}, not {grade}")
    return int(k), ls, listed
