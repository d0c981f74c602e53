"""Answers from Python are the command's."""

import json
import pickle
from pathlib import Path
from types import MappingProxyType
from typing import Any

import pytest
from conftest import HOUSE, PATROL, ROOT, json_of, lamps, shift, subobs, supervisor_of

import subobserver as so

NIGHT = "samples/house/Night.dot"
ERRAND = "samples/notions/errand.dot"

PROBLEMS: list[tuple[str | None, dict[str, Any], str]] = [
    (PATROL, {}, ""),
    (PATROL, {"secret": ["vault"], "hidden": {"north", "south"}}, "--secret vault --hidden north,south"),
    (PATROL, {"notion": "strong-k-step", "k": 2, "public": None}, "--notion strong-k-step --k 2"),
    (PATROL, {"hidden": [], "sees_as": {"a_way": ["north", "south"]}}, "--hidden '' --sees-as a_way=north,south"),
    (
        PATROL,
        {"also_uncontrollable": "lift", "controllable": ["recall"]},
        "--also-uncontrollable lift --controllable recall",
    ),
    (PATROL, {"private_events": "none"}, "--private-events none"),
    (ERRAND, {"secret_pairs": [("home", "clinic")]}, "--secret-pair home clinic"),
    (HOUSE, {"secret_when": "Owner.away", "spec": NIGHT}, f"--secret-when Owner.away --spec {NIGHT}"),
    (
        HOUSE,
        {"secret_when": "Owner.away", "forbid_when": "Alarm.armed", "nonblocking": True},
        "--secret-when Owner.away --forbid-when Alarm.armed --nonblocking",
    ),
    (None, {"problem": Path("samples/house/problem.toml")}, "--problem samples/house/problem.toml"),
]


def as_command(words: str) -> str:
    words = words.replace("repair()", "`subobs repair`").replace("edit()", "`subobs edit`")
    return words.replace("reduce=True", "--reduce").replace(".write(control_map=...)", "--control-map FILE.csv")


@pytest.mark.filterwarnings("ignore::subobserver.SubobserverWarning")
@pytest.mark.parametrize(("path", "problem", "flags"), PROBLEMS)
def test_words_and_json_are_the_commands(path: str | None, problem: Any, flags: str) -> None:
    questions: dict[str, Any] = {"verify": so.verify, "synth": so.synthesize, "observer": so.observer}
    for command, ask in questions.items():
        arguments = f"{command} {path or ''} {flags}"
        words, whole = subobs(arguments).stdout, json_of(arguments)
        for plant in (path, path and so.read_all(path)):
            answer = ask(plant, **problem)
            assert (as_command(f"{answer}\n"), answer.to_dict()) == (words, whole)


def test_a_verdict_has_its_leak() -> None:
    verdict = so.verify(PATROL)
    assert (verdict.opaque, verdict.holds, bool(verdict), verdict.controllable) == (False, False, False, None)
    assert verdict.set_aside == []
    leak = verdict.leak
    assert leak is not None
    assert (leak.observation, leak.run, leak.estimate) == (["gate", "lift"], ["gate", "north", "lift"], ["vault"])
    assert leak.to_dict() == verdict.to_dict()["leak"]
    assert repr(verdict) == "<Not opaque: after seeing 2 events, the adversary is sure that the plant is in vault.>"


def test_an_opaque_verdict_is_false_if_another_property_fails() -> None:
    idle = so.Model([("only", "gate", "only")], initial="only", events=["lift", "recall"])
    verdict = so.verify(PATROL, supervisor=idle)
    assert (verdict.opaque, verdict.leak, verdict.controllable, bool(verdict)) == (True, None, False, False)
    assert "Not controllable" in repr(verdict)


@pytest.mark.filterwarnings("ignore::subobserver.SubobserverWarning")
@pytest.mark.parametrize("form", ["", "minimize", "reduce", "short_names", "letter_estimates"])
def test_a_written_supervisor_has_the_commands_bytes(form: str) -> None:
    flag = form and "--" + form.replace("_", "-")
    files = ["s.xmd", "s.dot", "s.fsm", "s.svg", "s.tex"]
    Path("command").mkdir()
    outputs = " ".join(f"-o command/{file}" for file in files) + " --control-map command/s.csv --width 400pt"
    assert subobs(f"synth {HOUSE} --secret-when Owner.away --spec {NIGHT} {flag} {outputs}").returncode == 0
    for plant, spec in [(HOUSE, NIGHT), (so.read_all(HOUSE), so.read(NIGHT))]:
        supervisor = supervisor_of(plant, secret_when="Owner.away", spec=spec, **({form: True} if form else {}))
        supervisor.write(*files, control_map="s.csv", width="400pt")
        for file in [*files, "s.csv"]:
            assert Path(file).read_bytes() == Path("command", file).read_bytes(), file


def test_a_supervisor_can_be_judged_in_every_form() -> None:
    supervisor = supervisor_of(PATROL)
    assert (supervisor.states, supervisor.transitions, supervisor.guarantee) == (6, 7, "largest")
    supervisor.write("s.xmd", guards="s.json")
    forms: list[Any] = [supervisor, supervisor.to_model(), "s.xmd", Path("s.json"), [supervisor, "s.xmd"]]
    for form in forms:
        verdict = so.verify(PATROL, supervisor=form)
        assert (verdict.holds, verdict.controllable) == (True, True)
    with pytest.raises(TypeError, match="needs a path"):
        supervisor.write()


def test_a_supervisor_joins_its_project() -> None:
    so.write(HOUSE, "ides/house.xws")
    supervisor = supervisor_of("ides/house.xws", model="*", secret_when="Owner.away")
    supervisor.write(add=True, name="Discreet", steps="steps")
    assert len(so.read("ides/house.xws", model="Discreet").states) == 5
    assert Path("steps/01-plant.svg").exists()


def test_no_supervisor_is_none_and_has_a_reason() -> None:
    plant = "samples/cases/no-supervisor.fsm"
    assert [so.synthesize(plant), so.synthesize_modular(plant), so.stepper(plant)] == [None] * 3
    assert so.why_no_supervisor(plant) == json_of(f"synth {plant}")["reason"]
    assert so.why_no_supervisor(PATROL) is None


def test_tables_and_languages_take_python_values() -> None:
    plant = so.Model([(0, "a", 1), (0, "b", 2)], initial=0)
    word = so.Model([(0, "a", 1)], initial=0, marked=1)
    adversaries: list[so.Adversary] = [
        {"name": "deaf", "adversary_sees": [], "secrets": [{"secret": 1}, {"secret_language": word}]},
        {"name": "keen", "adversary_sees": "a", "secret_language": word},
    ]
    verdict = so.verify(plant, adversaries=adversaries).to_dict()
    assert [(one["name"], one["opaque"]) for one in verdict["adversaries"]] == [("deaf", True), ("keen", False)]


def test_an_observer_marks_what_reveals() -> None:
    observer = so.observer(PATROL)
    model = observer.to_model()
    assert (len(model.states), model.marked, model.deterministic) == (observer.states, ("{vault}",), True)
    assert observer.to_bytes("fsm").decode() == subobs(f"observer {PATROL} --to fsm -o -").stdout


@pytest.mark.parametrize("is_given", [False, True])
def test_a_stepper_replies_as_the_command_does(is_given: bool) -> None:
    supervisor_of(PATROL).write("s.xmd")
    stepper = so.stepper(PATROL, supervisor="s.xmd" if is_given else None)
    assert stepper is not None
    replies = [stepper.to_dict(), *(stepper.step(event).to_dict() for event in ["gate", "north"])]
    printed = subobs(f"run {PATROL} --json {'--supervisor s.xmd' * is_given}", "gate\nnorth\n").stdout
    assert replies == [json.loads(line) for line in printed.splitlines()]
    for event, complaint in {"lift": "is disabled here", "lfit": "no such", "gate": "impossible", "": "blank"}.items():
        with pytest.raises(so.InputError, match=complaint):
            stepper.step(event)
        assert (stepper.disabled, stepper.reply.plant) == (["lift"], ["hall"])


def test_a_large_network_is_counted_exactly_and_controlled_by_guards() -> None:
    plant = lamps(60)
    supervisor = supervisor_of(plant, secret_when="Lamp0.high")
    assert supervisor.states == 2 * 3**59
    supervisor.write(guards="guards.json")
    assert not so.verify(plant, secret_when="Lamp0.high")
    assert so.verify(plant, secret_when="Lamp0.high", supervisor="guards.json")
    stepper = so.stepper(plant, secret_when="Lamp0.high", supervisor="guards.json")
    assert stepper is not None and stepper.step("hush").disabled == ["flash"]
    with pytest.raises(so.NoAnswer):
        supervisor.to_model()


def test_modular_supervisors_act_together() -> None:
    modular = so.synthesize_modular(HOUSE, secret_when="Owner.away")
    assert modular is not None
    modular.write("ours", to="dot")
    assert modular.to_dict() == json_of(f"synth {HOUSE} --secret-when Owner.away --modular --out-dir theirs --to dot")
    ours, theirs = ({file.name: file.read_bytes() for file in Path(side).iterdir()} for side in ("ours", "theirs"))
    assert ours == theirs and len(ours) == len(modular.supervisors) > 0
    assert so.verify(HOUSE, secret_when="Owner.away", supervisor=modular)


def test_the_engine_can_be_chosen() -> None:
    assert supervisor_of(HOUSE, secret_when="Owner.away", engine="symbolic").states == 5
    with pytest.raises(so.InputError, match="symbolic engine does not cover"):
        so.observer(PATROL, engine="symbolic")


def test_the_typed_keys_are_those_of_the_problem_file() -> None:
    with pytest.raises(TypeError, match="unknown field `secrte`") as refusal:
        so.verify(PATROL, secrte="vault")  # type: ignore[call-arg]
    keys = set(str(refusal.value).split("`")[3::2])
    typed = so.Problem.__optional_keys__ - so.Reading.__optional_keys__
    assert keys - {"plant", "model", "supervisors"} == typed - {"problem"}


@pytest.mark.filterwarnings("ignore::subobserver.SubobserverWarning")
def test_published_verdicts() -> None:
    file = ROOT / "../shared/corpus/verdicts.jsonl"
    if not file.exists():
        pytest.skip("the corpus is not there")
    count = 0
    for case in map(json.loads, file.read_text().splitlines()):
        plant = so.Model(case["transitions"], states=case["states"], initial=case["initial"])
        for known in case["verdicts"]:
            terms = {"secret": case["secret"], "hidden": case["hidden"], "notion": known["notion"], "k": known.get("k")}
            assert so.verify(plant, **terms).opaque == known["opaque"], (case["name"], known)
            count += 1
    assert count == 44


def test_equal_compares_languages() -> None:
    loop = so.Model([(0, "a", 0)], initial=0, marked=0)
    unrolled = so.Model([(0, "a", 1), (1, "a", 0)], initial=0, marked=0)
    same, different = so.equal(loop, unrolled, generated=True), so.equal(loop, unrolled)
    assert (bool(same), same.equal, same.difference) == (True, True, None)
    assert (bool(different), different.equal, different.difference) == (False, False, ["a"])
    assert repr(different) == "<Not equal: the first marks this string, and the second does not.>"
    assert so.equal(loop.replace(initial=[]), loop, initial=0)
    assert so.equal(HOUSE, f"{HOUSE}/Owner.dot", model="Owner")
    assert so.equal(supervisor_of(PATROL), supervisor_of(PATROL, minimize=True))

    supervisor_of(PATROL).write("s.xmd")
    comparison, arguments = so.equal(PATROL, Path("s.xmd")), f"equal {PATROL} s.xmd"
    assert (f"{comparison}\n", comparison.to_dict()) == (subobs(arguments).stdout, json_of(arguments))
    with pytest.raises(TypeError, match="secret"):
        so.equal(loop, loop, secret=0)  # type: ignore[call-arg]


def test_every_question_takes_a_mask() -> None:
    moves = [("hall", "scanP", "ward"), ("hall", "scanO", "onco")]
    clinic = so.Model(moves, initial="hall", marked="onco")
    masked: dict[str, Any] = {"sees_as": MappingProxyType({"secret_language": ("scanP", "scanO")})}
    assert not so.verify(clinic) and so.verify(clinic, **masked)
    assert (supervisor_of(clinic).disablements, supervisor_of(clinic, **masked).disablements) == (1, 0)
    assert so.observer(clinic, sees_as={7: "scan*"}).to_model().events == ("7",)
    modular, stepper = so.synthesize_modular(clinic, **masked), so.stepper(clinic, **masked)
    assert modular is not None and so.equal(modular.supervisors[0], clinic, generated=True)
    assert stepper is not None and stepper.step("scanO").estimate == ["ward", "onco"]
    assert b"secret_language" in so.draw(clinic, **masked).to_bytes("dot")
    adversaries: list[so.Adversary] = [{"name": "door", "sees_as": {"scan": "scan*"}}, {"name": "nurse"}]
    verdict = so.verify(clinic, adversaries=adversaries)
    assert [one["opaque"] for one in verdict.to_dict()["adversaries"]] == [True, False]
    with pytest.raises(TypeError, match="sees_as: expected a dictionary"):
        so.verify(clinic, sees_as="scan=scanP,scanO")  # type: ignore[arg-type]


def test_a_project_gets_a_verdict_on_each_model() -> None:
    fork = so.Model([(0, "a", 1), (0, "b", 2)], initial=0, marked=1, name="Fork")
    so.write([fork, fork.replace(name="Veiled", unobservable="a")], "ides/all.xws")
    verdict = so.verify("ides/all.xws")
    assert (f"{verdict}\n", verdict.to_dict()) == (subobs("verify ides/all.xws").stdout, json_of("verify ides/all.xws"))
    assert [(one.model, one.opaque) for one in verdict.models] == [("Fork", False), ("Veiled", True)]
    assert (bool(verdict), verdict.failures, verdict.leak) == (False, (), verdict.models[0].leak)
    assert repr(verdict) == "<All that was asked holds for 1 of 2 models.>"
    assert so.verify("ides", hidden="a")
    assert verdict.leak is not None and verdict.leak._repr_svg_() is None
    with pytest.raises(so.NoAnswer, match="pick it with model="):
        verdict.models[0].explore()


def test_a_model_that_cannot_be_judged_does_not_stop_the_others() -> None:
    so.write([so.Model([(0, event, 1)], initial=0, marked=1, name=event) for event in "ab"], "ides/all.xws")
    with pytest.warns(so.SubobserverWarning, match="b: hidden="):
        verdict = so.verify("ides/all.xws", hidden="a")
    assert (bool(verdict), verdict.opaque, verdict.leak) == (False, False, None)
    assert [(one.model, one.opaque) for one in verdict.models] == [("a", True)]
    [failure] = verdict.failures
    assert isinstance(failure, so.InputError) and str(failure) in str(verdict)
    assert verdict.to_dict()["models"][1]["error"] == str(failure)
    assert pickle.loads(pickle.dumps(verdict)) == verdict
    with pytest.raises(so.InputError, match="hidden="):
        so.verify("ides/all.xws", hidden="c")
    with pytest.raises(so.InputError, match="b: hidden="):
        so.verify("ides/all.xws", hidden="a", strict=True)


def test_a_project_of_one_model_is_that_model() -> None:
    so.write(PATROL, "ides/one.xws")
    verdict = so.verify("ides/one.xws")
    assert (verdict.models, verdict.to_dict()) == ((), so.verify(PATROL).to_dict())
    assert verdict.leak is not None and verdict.leak._repr_svg_()


def test_a_stepper_can_follow_no_supervisor() -> None:
    stepper = so.stepper(PATROL, supervisor=[])
    assert stepper is not None
    assert [stepper.step(event).disabled for event in ("gate", "north", "lift")] == [[]] * 3


def test_a_supervisor_tells_its_route() -> None:
    whole = supervisor_of(PATROL)
    assert (whole.route, whole.set_aside) == ("whole", [])
    part = supervisor_of([so.read(PATROL), shift(40), *lamps(20)], secret_when="patrol.vault", timeout=120)
    assert (part.route, part.set_aside[0], part.states, part.disablements) == ("part", "shift", None, None)
    assert part._repr_svg_() is not None
    unneeded = supervisor_of("samples/mint.dot", secret_when="Press1.gold")
    assert (unneeded.route, unneeded.states, unneeded.transitions, unneeded.disablements) == ("unneeded", None, None, 0)
    assert unneeded.to_dict() == json_of("synth samples/mint.dot --secret-when Press1.gold")
    assert unneeded._repr_svg_() is not None
    assert pickle.loads(pickle.dumps(unneeded)).to_model() == unneeded.to_model()
