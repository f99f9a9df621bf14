"""A kind of finding that has nothing but its entry in the table."""

import user


def check_a_new_kind_of_fault_has_a_headline_a_card_and_marks():
    from freecad_rigidity.core.diagnosis import Flaw
    from freecad_rigidity.findings.kinds import OF_SKETCHES
    from freecad_rigidity.findings.model import Category, Kind, Severity

    kind = Kind("crack", Severity.FAULT, "Crack", "A crack", count=("1 crack", "{count} cracks"))
    crack = Flaw("The first edge is cracked.", elements=("Edge1",))
    OF_SKETCHES.append(Category("crack", lambda _: [crack], [kind]))
    try:
        document = yield from user.open_document()
        yield from user.diagnose_selected(document.Link)
        assert user.header("headline") == "1 crack"
        assert user.cards("A crack") and user.shows("The first edge is cracked.")
        assert set(user.marks()) == {user.PURPLE}
    finally:
        OF_SKETCHES.pop()
