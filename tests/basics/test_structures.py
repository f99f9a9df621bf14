from random import Random

import networkx as nx
import pytest

from freecad_rigidity.core.basics import Classes, strong_components


@pytest.mark.parametrize("label", [int, str, lambda number: (number, None)])
def test_classes_agree_with_relabelling_every_item(label):
    for seed in range(50):
        rng, items = Random(seed), list(map(label, range(12)))
        classes = Classes(12) if label is int else Classes()
        leader, seen = dict(zip(items, items, strict=True)), []
        for _ in range(10):
            chosen = rng.choices(items, k=rng.randint(0, 4))
            joined = [leader[item] for item in chosen]
            if len(chosen) == 2:
                assert classes.union(*chosen) == (joined[0] != joined[1])
            else:
                classes.merge(iter(chosen))
            leader = {item: joined[0] if old in joined else old for item, old in leader.items()}
            assert {item: classes.find(item) for item in items} == leader
            for group in classes.groups(items):
                assert group == [item for item in items if leader[item] == leader[group[0]]]
                members = classes.members(group[-1])
                assert sorted(members) == sorted(group)
                seen.append((members, members.copy()))
        assert all(live[: len(then)] == then for live, then in seen)


def test_strong_components_are_those_of_networkx_and_follow_all_that_they_reach():
    for seed in range(100):
        graph = nx.gnp_random_graph(seed % 15, 0.15, seed=seed, directed=True)
        graph.add_edges_from((vertex, vertex) for vertex in range(0, len(graph), 4))
        found = list(strong_components([graph[vertex] for vertex in graph]))
        expected = nx.strongly_connected_components(graph)
        assert sorted(map(sorted, found)) == sorted(map(sorted, expected))
        place = {vertex: index for index, component in enumerate(found) for vertex in component}
        assert all(place[head] <= place[tail] for tail, head in graph.edges)


def test_long_chains_need_no_recursion():
    n = 20_000
    assert list(map(len, strong_components([[(v + 1) % n] for v in range(n)]))) == [n]
    classes = Classes(n)
    for item in range(1, n):
        classes.union(item, item - 1)
    assert classes.find(0) == n - 1
