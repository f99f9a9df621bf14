"""Where the report says whether solving closes a joint, FreeCAD's solver agrees."""


def test_solving_closes_what_the_report_says_it_closes(modern_freecad):
    def script():
        import FreeCAD

        from freecad_rigidity.core.assembly import diagnose_assembly, unmet_joints
        from freecad_rigidity.reading import read_assemblies
        from tests.assembly import mechanisms
        from tests.assembly.making import Maker
        from tests.assembly.mechanisms import Rig, X, door, four_bar, frame

        def placement(transform):
            position = FreeCAD.Vector(*transform.position)
            return FreeCAD.Placement(position, FreeCAD.Rotation(*transform.rotation))

        def pair(kind, **values):
            return Rig("A").join(kind, "A", "B", **values)

        rigs = {
            "tilted hinge": pair("Revolute", to=frame((3, 0, 4), (0, 1, 3))),
            "hinge at a right angle": pair("Revolute", to=frame(axis=X)),
            "weld at a right angle": pair("Fixed", to=frame(axis=X)),
            "parallel for perpendicular": pair("Perpendicular"),
            "open four-bar": four_bar(to=(95, 0, 0)),
            "open slider-crank": mechanisms.slider_crank(to=(90, 6, 0)),
            "mismatched door": door((0, 0, 52)),
            "nothing grounded below": Rig("A").join("Ball", "B", "C", to=(1, 0, 0)),
        }
        outcomes = {}
        for name, rig in rigs.items():
            maker = Maker()
            for part in rig.parts.values():
                box = maker.box(part.name)
                if part.grounded:
                    maker.ground(box)
            for joint in rig.joints:
                ends = [(f"{end.part}.Face1", placement(end.frame)) for end in joint.ends]
                maker.joint(joint.type.name, *ends)
            (unmet,) = diagnose_assembly(read_assemblies(maker.document)[0]).unmet
            maker.assembly.solve()
            outcomes[name] = [unmet.closes, not unmet_joints(read_assemblies(maker.document)[0])]
            FreeCAD.closeDocument(maker.document.Name)
        return outcomes

    outcomes = modern_freecad.run(script)
    assert {name: pair for name, pair in outcomes.items() if pair[0] != pair[1]} == {}
    assert sum(closed for _, closed in outcomes.values()) == 3
