"""What to give up where no edit ends a dependency and keeps all else."""

from collections.abc import Container, Iterable, Iterator

from .edits import Edit
from .intent import JOINT, Intent
from .weakening import removal


def last_resorts(intent: Intent, numbers: Iterable[int], unmet: Container[int]) -> Iterator[Edit]:
    """Give up all of one constraint: a light one, or else one with an expression, or a joint.

    In each class, one that the drawing breaks comes first.
    """
    constraints = intent.sketch.constraints

    def cost(number: int) -> tuple[int, bool, int, int]:
        weight = intent.weight(number)
        holds = number not in unmet
        loss = 1 if constraints[number - 1].expression else 2 * (holds and weight >= JOINT)
        return loss, holds, weight, -number

    for number in sorted(filter(intent.is_removable, numbers), key=cost):
        if constraints[number - 1].expression:
            yield Edit("remove", (number,))
        else:
            opens = number not in unmet and intent.opens_profile(number)
            yield removal(intent, number)._replace(frees=True, opens=opens)
