"""Several supervisors, a plant that changes, and REFINE."""

import copy
import pickle

import pytest
from conftest import PATROL, json_of, supervisor_of

import subobserver as so

DOCKS = "samples/team/docks.toml"


def test_several_supervisors_are_given_and_judged_by_name() -> None:
    team = so.synthesize_modular(problem=DOCKS, reduce=True)
    assert team is not None
    assert team.to_dict() == json_of(f"synth --problem {DOCKS} --reduce")
    assert (team.route, team.guarantee, team.conflict) == ("decentralized", "largest", None)
    assert [model.name for model in pickle.loads(pickle.dumps(team)).supervisors] == ["Nora", "Sam"]
    team.write("clerks")
    assert so.verify(problem=DOCKS, supervisor=team)
    assert so.verify(problem=DOCKS, supervisor="clerks")
    assert so.verify(problem="samples/team/docks-unwatched.toml", supervisor=team).observable is False


def test_one_of_several_does_not_pass_for_the_whole() -> None:
    with pytest.raises(so.InputError, match=r"synthesize_modular\(\) gives them"):
        supervisor_of(problem=DOCKS).to_model()
    with pytest.raises(so.InputError, match="only a problem file"):
        so.verify(PATROL, supervisors=[{"name": "A"}])  # type: ignore[call-arg]


def in_the_hall(*uncontrollable: str) -> so.Stepper:
    control = so.stepper(PATROL, uncontrollable=["recall", *uncontrollable])
    assert control is not None
    control.step("gate")
    control.step("north")
    return control


def test_a_change_is_followed_and_copied() -> None:
    control = in_the_hall()
    with pytest.raises(so.InputError, match="no such transition"):
        control.remove("door", source="yard")
    with pytest.raises(TypeError):
        control.remove(["door"])  # type: ignore[arg-type]
    assert control.remove("door", source="garage", target="store").status == "changed"
    assert control.disabled == ["door", "lift"]
    with pytest.raises(so.InputError, match="it is disabled"):
        copy.copy(control).step("door")


def test_a_stepper_that_has_lost_the_secret_gives_no_more_decisions() -> None:
    control = in_the_hall("door")
    for call in (
        lambda: control.remove("door", source="garage"),
        lambda: control.disabled,
        lambda: control.step("door"),
    ):
        with pytest.raises(so.NoAnswer, match="no supervisor can keep the secret"):
            call()


@pytest.mark.parametrize("name", ["two-rounds", "three-visits", "lost-cover", "split-estimate"])
def test_refining_until_nothing_is_revealed_gives_the_supervisor(name: str) -> None:
    pairs = so.Pairs(f"samples/cases/{name}.fsm")
    while revealing := pairs.revealing():
        pairs.refine(revealing)
    assert so.equal(pairs.to_model(), f"samples/cases/{name}.allowed.fsm", generated=True)
    assert len(pairs.all()) == len(pairs.to_model().states)


def test_only_current_pairs_of_the_same_object_are_taken() -> None:
    pairs = so.Pairs(PATROL)
    hall = pairs.after(["gate", "north"])
    assert hall is not None
    assert (hall.plant, hall.estimate, hall in pairs.all()) == (("hall",), ("yard", "hall", "garage"), True)
    with pytest.raises(so.InputError, match="this object"):
        so.Pairs(PATROL).remove(hall)
    pairs.remove_state("garage")
    with pytest.raises(so.InputError, match="out of date"):
        pairs.remove(hall)
    with pytest.raises(so.InputError, match="no event `fly`"):
        pairs.after("fly")
    assert pairs.after(["gate", "south"]) is None
