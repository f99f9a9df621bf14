"""Random coloured graphs, and their answers read from exact matrices."""

from fractions import Fraction
from itertools import combinations

from freecad_rigidity.core.bodycad import Frame, ab_pebble_game
from tests.sparsity.exact import exact_rank

COUNTS = [(1, 2), (1, 1), (2, 1), (2, 2), (3, 3), (0, 2), (2, 0), (1, 0)]


def random_graph(rng, a, b, size, count):
    """Return edges and the red ones among them. Bunches of parallel edges make small blocks."""
    edges = []
    while len(edges) < count:
        pair = rng.randrange(size), rng.randrange(size)
        edges += [pair] * rng.choice([1, 1, 1, max(b, 1), rng.randint(1, a + b)])
    edges = edges[:count]
    rng.shuffle(edges)
    share = rng.choice([0.1, 0.3, 0.5])
    return edges, {edge for edge in range(count) if rng.random() < share}


def random_tight_graph(rng, a, b, size):
    while True:
        edges, red = random_graph(rng, a, b, size, 4 * (a + b) * size)
        game = ab_pebble_game(edges, a, b, red, vertices=range(size))
        if game.is_rigid:
            kept = game.basis
            return [edges[e] for e in kept], {i for i, e in enumerate(kept) if e in red}


def random_vectors(rng, a, b, count, red):
    return {
        edge: [0 if edge in red and i >= a else rng.randrange(1, 10**6) for i in range(a + b)]
        for edge in range(count)
    }


def dense_determinant(matrix):
    rows = [list(map(Fraction, row)) for row in matrix]
    product = Fraction(1)
    for i in range(len(rows)):
        pivot = next((j for j in range(i, len(rows)) if rows[j][i]), None)
        if pivot is None:
            return 0
        rows[i], rows[pivot] = rows[pivot], rows[i]
        product *= rows[i][i] if pivot == i else -rows[i][i]
        for j in range(i + 1, len(rows)):
            if ratio := rows[j][i] / rows[i][i]:
                rows[j] = [x - ratio * y for x, y in zip(rows[j], rows[i], strict=True)]
    return product


def tied_down_determinant(frame, body=0):
    k = frame.a + frame.b
    width = k * len(frame.vertices)
    tie_down = [[int(column == k * body + i) for column in range(width)] for i in range(k)]
    return dense_determinant(frame.rigidity_matrix() + tie_down)


class Matrix:
    def __init__(self, rng, a, b, size, edges, red):
        self.a, self.k, self.size, self.edges, self.red = a, a + b, size, edges, red
        vectors = random_vectors(rng, a, b, len(edges), red)
        self.rows = Frame(edges, a, b, red, vectors=vectors, vertices=range(size)).rigidity_matrix()

    def rank(self, numbers):
        return exact_rank([self.rows[number] for number in numbers])

    def moving_together(self, numbers, coordinates):
        """The classes of vertices whose velocities these edges make equal in the coordinates."""
        rows = [self.rows[number] for number in numbers]
        rank = exact_rank(rows)
        classes = []
        for vertex in range(self.size):
            for group in classes:
                ties = [[0] * (self.k * self.size) for _ in range(coordinates)]
                for i, tie in enumerate(ties):
                    tie[self.k * vertex + i], tie[self.k * group[0] + i] = 1, -1
                if exact_rank(rows + ties) == rank:
                    group.append(vertex)
                    break
            else:
                classes.append([vertex])
        return {frozenset(group) for group in classes if len(group) > 1}

    def induced_components(self):
        found = set()
        for count in range(self.size, 1, -1):
            for group in map(frozenset, combinations(range(self.size), count)):
                inside = [e for e, ends in enumerate(self.edges) if group.issuperset(ends)]
                needed = self.k * (count - 1)
                is_new = not any(group < larger for larger in found)
                if is_new and len(inside) >= needed and self.rank(inside) == needed:
                    found.add(group)
        return found
