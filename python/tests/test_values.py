"""Models and results are values: they compare, hash, copy and pickle."""

import copy
import errno
import multiprocessing
import pickle
import shutil
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import pytest
from conftest import HOUSE, PATROL, lamps, shift, supervisor_of

import subobserver as so

T = TypeVar("T")
AWAY: dict[str, Any] = {"secret_when": "Owner.away", "spec": "samples/house/Night.dot"}


def pickled(value: T) -> T:
    back: T = pickle.loads(pickle.dumps(value))
    return back


COPIES = pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, pickled])


def values() -> list[Any]:
    stepper = so.stepper(PATROL)
    assert stepper is not None
    return [
        so.read(PATROL),
        so.compose(so.read_all(HOUSE)),
        so.verify(PATROL),
        so.verify(PATROL).leak,
        so.verify(PATROL, supervisor=supervisor_of(PATROL)),
        so.verify("samples/cases"),
        so.verify("samples/cases").models[0],
        so.synthesize(PATROL),
        so.synthesize(PATROL, short_names=True),
        so.synthesize(HOUSE, **AWAY),
        so.synthesize_modular(HOUSE, **AWAY),
        so.observer(PATROL),
        so.observer(PATROL, short_names=True),
        so.equal(PATROL, PATROL),
        stepper.reply,
        stepper.step("gate"),
    ]


@COPIES
@pytest.mark.filterwarnings("ignore::subobserver.SubobserverWarning")
def test_each_value_equals_its_copy_and_its_like_and_no_other(clone: Callable[[Any], Any]) -> None:
    originals = values()
    for value, again in zip(originals, values(), strict=True):
        twin = clone(value)
        assert twin == value == again and hash(twin) == hash(value) == hash(again)
        assert (type(twin), str(twin), repr(twin)) == (type(value), str(value), repr(value))
        assert [other for other in [*originals, None, "text"] if other == twin] == [value]


def test_models_compare_by_what_they_mean() -> None:
    moves: list[Any] = [(0, "a", 1), (1, None, 0), (1, "b", 1)]
    model = so.Model(moves, initial=0)
    assert {model} == {so.Model(moves[::-1], initial=0, states=[1, 0])}
    changes: dict[str, Any] = {"initial": 1, "marked": 0, "forbidden": 0, "name": "other", "role": "plant"}
    changes |= {"uncontrollable": "a", "unobservable": "a"}
    others = [model.replace(**{key: value}) for key, value in changes.items()]
    others += [so.Model(moves[:2], initial=0, events="b"), so.Model(moves, initial=0, events="c")]
    others += [so.Model(moves, initial=0, states=2), so.Model([*moves[:2], (1, "b", 0)], initial=0)]
    assert model not in others
    so.read(PATROL).write("patrol.xmd")
    assert so.read("patrol.xmd") == so.read(PATROL)
    assert so.synthesize(so.read("patrol.xmd")) == so.synthesize(PATROL)


@pytest.mark.filterwarnings("ignore::subobserver.SubobserverWarning")
def test_a_pickled_model_writes_the_same_bytes() -> None:
    models = [so.read("samples/login.xmd"), so.read("samples/van.xml"), supervisor_of(PATROL).to_model()]
    for n in 7, 11, 13:
        rows = "".join(f"go{i}\ta\tc\to\t{i / (n * (n + 1) // 2)!r}\n" for i in range(1, n + 1))
        Path("odds.fsm").write_text(f"1\n\na\t1\t{n}\n{rows}")
        models.append(so.read("odds.fsm"))
    for model in models:
        assert pickled(model) == model
        for to in "ides", "desuma-xml", "dot", "fsm":
            assert pickled(model).to_bytes(to) == model.to_bytes(to)
    size = len(pickle.dumps(models[0]))
    assert models[0].transitions and len(pickle.dumps(models[0])) == size


def test_a_pickled_result_has_its_forms_without_its_files() -> None:
    word = so.Model([(0, "gate", 1), (1, "north", 2), (2, "lift", 3)], initial=0, marked=3)
    modular = so.synthesize_modular(HOUSE, **AWAY)
    assert modular is not None
    results: list[Any] = [
        so.verify(PATROL, sees_as={"way": ["gate", "lift"]}).leak,
        so.verify(HOUSE, **AWAY).leak,
        so.verify(PATROL, secret_language=word).leak,
        so.synthesize(PATROL, letter_estimates=True, progress=lambda _: None),
        so.synthesize(HOUSE, reduce=True, **AWAY),
        so.synthesize(HOUSE, engine="symbolic", **AWAY),
        so.synthesize(so.read_all(HOUSE), secret="(armed,*)"),
        so.observer(HOUSE, with_plant=True, secret_when="Owner.away"),
    ]
    verdict = so.verify(PATROL, supervisor=supervisor_of(PATROL))
    stored = pickle.dumps([results, modular, verdict])
    shutil.rmtree("samples")
    twins, modular_twin, verdict_twin = pickled(pickle.loads(stored))
    for result, twin in zip(results, twins, strict=True):
        assert twin.to_dict() == result.to_dict()
        assert [twin.to_bytes(to) for to in ("svg", "dot")] == [result.to_bytes(to) for to in ("svg", "dot")]
    assert modular_twin.supervisors == modular.supervisors
    assert verdict_twin.explore().html == verdict.explore().html


def test_a_pickled_result_is_solved_again_only_for_its_forms() -> None:
    observer = so.observer(shift(10))
    twin = pickled(observer)
    assert (twin.states, twin.problem, twin) == (1024, observer.problem, observer)
    # The original has its estimates already.
    assert len(observer.to_model(max_estimates=10).states) == 1024
    with pytest.raises(so.LimitReached):
        twin.to_model(max_estimates=10)
    assert twin.to_model() == observer.to_model()


def test_a_supervisor_that_is_too_large_for_an_automaton_pickles() -> None:
    supervisor = supervisor_of(lamps(60), secret_when="Lamp0.high")
    twin = pickled(supervisor)
    assert twin == supervisor == supervisor_of(lamps(60), secret_when="Lamp0.high")
    supervisor.write(guards="a.json")
    twin.write(guards="b.json")
    assert Path("a.json").read_bytes() == Path("b.json").read_bytes()


@COPIES
@pytest.mark.parametrize("is_given", [False, True])
def test_a_copy_of_a_stepper_goes_its_own_way(clone: Callable[[Any], Any], is_given: bool) -> None:
    stepper = so.stepper(PATROL, supervisor=supervisor_of(PATROL) if is_given else None)
    assert stepper is not None
    stepper.step("gate")
    with pytest.raises(so.InputError):
        stepper.step("gate")
    twin = clone(clone(stepper))
    assert (twin.reply, twin.problem) == (stepper.reply, stepper.problem) and len({twin, stepper}) == 2
    assert twin.step("north").disabled == ["lift"] and stepper.step("south").disabled == []
    assert clone(stepper).step("door") == stepper.step("door") != twin.step("door")


def test_values_and_errors_cross_processes() -> None:
    plant = so.read(PATROL)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        supervisor = pool.submit(so.synthesize, plant).result()
        assert supervisor is not None and supervisor == so.synthesize(plant)
        assert pool.submit(so.verify, plant, supervisor=supervisor).result()
        assert pool.submit(so.Supervisor.to_model, supervisor).result() == supervisor.to_model()
        with pytest.raises(so.FileError) as failure:
            pool.submit(so.read, "absent.fsm").result()
    assert failure.value.errno == errno.ENOENT


def test_a_file_error_has_its_errno() -> None:
    model = so.read(PATROL)
    Path("folder.fsm").mkdir()
    calls: list[tuple[Callable[[], object], int]] = [
        (lambda: so.read("absent.fsm"), errno.ENOENT),
        (lambda: so.verify(problem="absent.toml"), errno.ENOENT),
        (lambda: model.write("absent/model.fsm"), errno.ENOENT),
        (lambda: model.write("folder.fsm"), errno.EISDIR),
        (lambda: supervisor_of(model).write(steps=PATROL), errno.ENOTDIR),
    ]
    for call, number in calls:
        with pytest.raises(so.FileError) as failure:
            call()
        assert failure.value.errno == pickled(failure.value).errno == number
        assert "Errno" not in str(failure.value) == str(pickled(failure.value))


@COPIES
def test_exceptions_are_copied_whole(clone: Callable[[Any], Any]) -> None:
    errors = [kind("text") for kind in (so.Error, so.InputError, so.FileError, so.NoAnswer, so.InternalError)]
    for error in *errors, so.LimitReached("text", "time"), so.SubobserverWarning("text", "lost"):
        twin = clone(error)
        assert (type(twin), str(twin), vars(twin)) == (type(error), "text", vars(error))
