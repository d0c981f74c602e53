"""Repairs and editors give what the commands give."""

import copy
import pickle
from pathlib import Path
from typing import Any

import pytest
from conftest import json_of, subobs

import subobserver as so

FLOOR = "samples/remedies/floor.dot"
PHARMACY = "samples/remedies/pharmacy.dot"


def editor_of(plant: Any, **problem: Any) -> so.Editor:
    editor = so.edit(plant, **problem)
    assert editor is not None
    return editor


def test_a_repair_is_that_of_the_command_and_works() -> None:
    repairs = so.repair(FLOOR, cost={"*": 3, "north": 2})
    assert repairs.to_dict() == json_of(f"repair {FLOOR} --cost *=3 --cost north=2")
    assert (repairs.cost, repairs.proven, repairs.repairs[0]["hide"]) == (2, True, ["north"])
    assert so.verify(FLOOR, hidden=repairs.repairs[0]["hide"])
    assert pickle.loads(pickle.dumps(repairs)) == repairs


def test_a_repair_may_aim_at_a_supervisor() -> None:
    repairs = so.repair(PHARMACY, may_hide=[], may_control=["page", "sign"])
    assert repairs.repairs[0]["control"] == ["page", "sign"]
    nothing = so.repair(PHARMACY, may_hide=[], may_control=[])
    assert not nothing and nothing.cost is None and "edit()" in str(nothing)


def test_an_editor_is_written_as_the_command_writes_it() -> None:
    editor = editor_of(FLOOR, near="samples/remedies/floor.near")
    assert editor.to_dict() == json_of(f"edit {FLOOR} --near samples/remedies/floor.near -o e.json -o e.dot")
    editor.write("own.json", "own.dot")
    for extension in ("json", "dot"):
        assert Path(f"own.{extension}").read_bytes() == Path(f"e.{extension}").read_bytes()
    restored = pickle.loads(pickle.dumps(editor))
    assert restored == editor and restored.to_bytes("json") == Path("e.json").read_bytes()
    assert "<svg" in (editor._repr_svg_() or "")


def test_the_rules_decide_whether_there_is_an_editor() -> None:
    assert so.edit(PHARMACY) is None
    assert editor_of(PHARMACY, may_erase=["page", "sign"]).publicly_safe
    assert so.edit(FLOOR, max_insertions=1) is None
    assert so.edit(FLOOR, max_insertions=1, may_replace={"*": "*"}) is not None
    assert so.edit(FLOOR, near=[("clinic", "lobby")]) is None


def test_an_editor_is_judged() -> None:
    editor = editor_of(FLOOR)
    verdict = so.verify(FLOOR, editor=editor)
    assert verdict and verdict.opaque and verdict.privately_safe and verdict.publicly_safe
    bounded = so.verify(FLOOR, editor=editor, max_insertions=0)
    assert not bounded and bounded.opaque and [fault["kind"] for fault in bounded.faults] == ["forbidden"]
    leak = pickle.loads(pickle.dumps(so.verify(FLOOR, editor=editor, secret="cafe"))).leak
    assert leak.observation == ["south"] and b"Seen: south" in leak.to_bytes("dot")
    with pytest.raises(TypeError, match="only with editor"):
        so.verify(FLOOR, max_insertions=0)


def test_an_editor_edits_a_run() -> None:
    subobs(f"edit {FLOOR} -o e.json")
    stepper = so.stepper(FLOOR, editor="e.json")
    assert stepper is not None
    assert stepper.step("east").emit == ["east"]
    twin = copy.deepcopy(stepper)
    assert stepper.step("south").emit == twin.step("south").emit == ["west", "south"]
    with pytest.raises(so.InputError, match="no answer"):
        stepper.step("south")


def test_wrong_keywords_are_refused() -> None:
    calls: list[tuple[Any, dict[str, Any], type[Exception], str]] = [
        (so.repair, {"cost": {"east": -1}}, so.InputError, "cost: expected a whole number"),
        (so.repair, {"cost": ["east"]}, TypeError, "cost: expected a dictionary"),
        (so.edit, {"near": ["clinic", "cafe"]}, TypeError, "near: expected pairs"),
        (so.edit, {"near": [("clinic", "attic")]}, so.InputError, "no state `attic`"),
        (so.edit, {"may_erase": "up"}, so.InputError, "may_erase=: there is no event `up`"),
    ]
    for function, keywords, error, message in calls:
        with pytest.raises(error, match=message):
            function(FLOOR, **keywords)
