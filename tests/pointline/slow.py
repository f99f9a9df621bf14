"""Random point-line graphs, and their answers read from the exact rigidity matrix."""

from itertools import combinations

from freecad_rigidity.core.pointline import point_line_matrix
from tests.sparsity.exact import exact_rank


def pairs(text):
    return [tuple(word) for word in text.split()]


def random_graph(rng):
    """Return (size, edges, lines): loose edges and small rigid bodies, with some parallel edges."""
    size = rng.randint(2, 10)
    share = rng.choice([0, 0.3, 0.5, 0.5, 0.8])
    lines = [vertex for vertex in range(size) if rng.random() < share]
    edges = []
    wanted = rng.randint(size, 2 * size)
    clumpy = size > 4 and rng.random() < 0.5
    while len(edges) < wanted:
        if clumpy and rng.random() < 0.5:
            edges += list(combinations(rng.sample(range(size), 4), 2))[1:]
        else:
            edges.append((rng.randrange(size), rng.randrange(size)))
    if rng.random() < 0.7:
        edges = list({frozenset(edge): edge for edge in edges if edge[0] != edge[1]}.values())
    rng.shuffle(edges)
    return size, edges, lines


class Matrix:
    def __init__(self, rng, size, edges, lines):
        self.size, self.edges, self.lines = size, edges, lines
        self.positions = {v: (rng.randrange(10**6), rng.randrange(10**6)) for v in range(size)}

    def rank(self, numbers):
        return self.rank_of_pairs([self.edges[number] for number in numbers])

    def rank_of_pairs(self, edges):
        return exact_rank(point_line_matrix(edges, self.lines, self.positions))

    def components(self):
        """The maximal vertex sets that span an edge and whose motions are those of one body."""
        rank = self.rank_of_pairs(self.edges)
        every = combinations(range(self.size), 2)
        implied = {pair for pair in every if self.rank_of_pairs([*self.edges, pair]) == rank}
        found = set()
        for edge in self.edges:
            if edge[0] != edge[1]:
                others = [v for v in range(self.size) if v not in edge]
                fixed = [v for v in others if self._is_fixed_to(edge, v, implied, rank)]
                found.add(frozenset([*edge, *fixed]))
        return found

    def _is_fixed_to(self, edge, vertex, implied, rank):
        if not all(tuple(sorted((end, vertex))) in implied for end in edge):
            return False
        if not {*edge, vertex} <= set(self.lines):
            return True
        # Angles say nothing of a triangle's size, so pin a new point to all three lines.
        probe = self.size
        positions = {**self.positions, probe: (314159, 271828)}
        probed = [*self.edges, *((probe, line) for line in (*edge, vertex))]
        return exact_rank(point_line_matrix(probed, self.lines, positions)) == rank + 2


def check_extraction(result, rank_of, order):
    """Hold a result's basis and circuits against a rank function."""
    basis = []
    for edge in order:
        if rank_of([*basis, edge]) > len(basis):
            basis.append(edge)
    assert result.basis == tuple(sorted(basis))
    assert result.rank == len(basis)
    assert result.rejected == tuple(sorted(set(order) - set(basis)))
    assert result.is_independent == (len(basis) == len(order))
    for edge, circuit in zip(result.rejected, result.circuits(), strict=True):
        assert set(circuit) - set(basis) == {edge}
        assert rank_of(circuit) == len(circuit) - 1
        for left_out in circuit:
            assert rank_of(set(circuit) - {left_out}) == len(circuit) - 1
