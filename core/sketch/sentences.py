"""Texts that know what they name, so that no front end has to search translated prose."""

from collections.abc import Iterable


class Sentence(str):
    """A text, or part of one, with the elements and constraints that it names, in its order."""

    elements: tuple[str, ...] = ()
    constraints: tuple[int, ...] = ()


def naming(text: str, *, elements: Iterable[str] = (), constraints: Iterable[int] = ()) -> Sentence:
    sentence = Sentence(text)
    sentence.elements = tuple(elements)
    sentence.constraints = tuple(constraints)
    return sentence


def made_of(text: str, parts: Iterable[object]) -> Sentence:
    """A text that names all that its parts name."""
    sentence = Sentence(text)
    for part in parts:
        if isinstance(part, Sentence):
            sentence.elements += part.elements
            sentence.constraints += part.constraints
    return sentence


def strung(parts: Iterable[str], between: str = " ") -> Sentence:
    """As ``between.join(parts)``."""
    listed = list(parts)
    return made_of(between.join(listed), listed)


def capitalised(text: str) -> Sentence:
    return made_of(text[:1].upper() + text[1:], [text])


def elements_in(text: str) -> tuple[str, ...]:
    """Sketcher's names of the elements that a text names. A plain string names none."""
    return tuple(dict.fromkeys(text.elements)) if isinstance(text, Sentence) else ()


def constraints_in(text: str) -> tuple[int, ...]:
    return tuple(dict.fromkeys(text.constraints)) if isinstance(text, Sentence) else ()
