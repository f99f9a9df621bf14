"""Slow twins, written from the paper's definitions."""

from fractions import Fraction
from itertools import combinations, permutations

from freecad_rigidity.core.incidence import Configuration
from tests.sparsity.exact import exact_rank


def random_configuration(rng, most=4):
    points = [f"P{i}" for i in range(rng.randint(1, most))]
    lines = [f"l{i}" for i in range(rng.randint(1, most))]
    density = rng.uniform(0.3, 0.95)
    pairs = [(p, l) for p in points for l in lines if rng.random() < density]
    return Configuration(pairs, points=points, lines=lines)


def ranks(graph, chosen):
    """Definition 1.1."""
    rank = dict.fromkeys(chosen, 0)
    while new := [o for o in graph if o not in rank and sum(n in rank for n in graph[o]) == 2]:
        rank |= dict.fromkeys(new, max(rank.values()) + 1)
    return rank


def determines(graph, chosen):
    """Definition 1.2, without minimality, which Corollary 1.6 makes automatic."""
    rank = ranks(graph, chosen)
    return len(rank) == len(graph) and all(rank[a] != rank[b] for a in graph for b in graph[a])


def has_plain_set(graph, given=()):
    rest = [item for item in graph if item not in given]
    subsets = (s for size in range(len(rest) + 1) for s in combinations(rest, size))
    return any(determines(graph, (*given, *subset)) for subset in subsets)


def can_be_drawn(graph, given=()):
    """Lemma 2.8: whether some sequence of M1 to M6 adds all other objects."""
    states = {frozenset(given)}
    for _ in range(len(graph) - len(given)):
        states = {
            placed | {item}
            for placed in states
            for item in graph
            if item not in placed and len(placed.intersection(graph[item])) <= 2
        }
    return bool(states)


def jacobian_rank(configuration, positions):
    """The exact rank of the incidence equations at integer coordinates."""
    rows = []
    for pair in configuration.incidences:
        partner = dict(permutations(pair))
        blocks = (positions[partner[o]] if o in partner else (0, 0, 0) for o in positions)
        rows.append([Fraction(value) for block in blocks for value in block])
    return exact_rank(rows)
