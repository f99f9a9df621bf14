"""Strong components, without recursion."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence


def strong_components(successors: Sequence[Iterable[int]]) -> Iterator[list[int]]:
    """Yield the strong components of a digraph, each after all that it reaches (Gabow)."""
    unseen, done = -1, len(successors)
    place = [unseen] * len(successors)
    stack: list[int] = []
    starts: list[int] = []
    calls = [(done, iter(range(len(successors))))]
    while True:
        vertex, heads = calls[-1]
        for head in heads:
            if place[head] == unseen:
                place[head] = len(stack)
                starts.append(len(stack))
                stack.append(head)
                calls.append((head, iter(successors[head])))
                break
            while starts and starts[-1] > place[head]:
                starts.pop()
        else:
            calls.pop()
            if not calls:
                return
            if starts[-1] == place[vertex]:
                component = stack[starts.pop() :]
                del stack[place[vertex] :]
                for member in component:
                    place[member] = done
                yield component
