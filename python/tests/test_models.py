"""Building, reading, converting and writing models."""

from pathlib import Path
from typing import Any

import networkx
import pytest
from conftest import HOUSE, PATROL, subobs

import subobserver as so

PARTS = ("states", "events", "transitions", "initial", "marked", "forbidden", "uncontrollable", "unobservable")


def parts(model: so.Model) -> dict[str, set[Any]]:
    return {key: set(getattr(model, key)) for key in PARTS}


def rich() -> so.Model:
    return so.Model(
        [(0, "go", "(a, b)"), ["(a, b)", None, "é*"], (0, "go", "é*"), (0, "go", "é*")],
        initial=0,
        marked={"(a, b)"},
        forbidden=["é*"],
        states=["alone"],
        events=["never"],
        uncontrollable="g*",
        unobservable=(name for name in ["never"]),
        name="Rich",
        role="plant",
    )


def test_a_model_gives_back_its_lists() -> None:
    model = rich()
    assert model.states == ("alone", "0", "(a, b)", "é*")
    assert model.events == ("never", "go")
    assert model.transitions == (("0", "go", "(a, b)"), ("0", "go", "é*"), ("(a, b)", None, "é*"))
    assert (model.initial, model.marked, model.forbidden) == (("0",), ("(a, b)",), ("é*",))
    assert (model.uncontrollable, model.unobservable) == (("go",), ("never",))
    assert (model.name, model.role, model.deterministic) == ("Rich", "plant", False)
    assert repr(model) == "<Model 'Rich': 4 states, 3 transitions>"


def test_an_integer_of_any_size_is_a_name() -> None:
    plant = so.Model([(-1, 0, 2**70)], initial=-1)
    assert plant.transitions == (("-1", "0", "1180591620717411303424"),)
    assert not so.verify(plant, secret=2**70)


def test_replace_leaves_the_original() -> None:
    model = rich()
    changed = model.replace(marked=[], unobservable="go", name="Other")
    assert (changed.marked, changed.unobservable, changed.initial, changed.name) == ((), ("go",), ("0",), "Other")
    assert parts(model) == parts(rich())


@pytest.mark.parametrize(
    ("transitions", "keywords", "error", "message"),
    [
        ([("hall", "a", "vault")], {"marked": "valut"}, so.InputError, "marked: .*did you mean `vault`"),
        ([("hall", "a", "vault")], {"unobservable": "vault"}, so.InputError, "that is a state"),
        ([("hall", "a", "vault")], {"role": "boss"}, so.InputError, "role: .*`plant`"),
        ([("hall", "a")], {}, TypeError, r"transitions: expected \(source, event, target\)"),
        (["abc"], {}, TypeError, "transitions: expected"),
        ([("hall", 1.5, "vault")], {}, TypeError, "a name is a str or an int"),
        ([("hall", True, "vault")], {}, TypeError, "a name is a str or an int"),
        ([("hall", "", "vault")], {}, so.InputError, "cannot be empty"),
        ([("hall", "\ud800", "vault")], {}, so.InputError, "surrogates"),
    ],
)
def test_bad_lists_are_refused(transitions: Any, keywords: Any, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        so.Model(transitions, initial="hall", **keywords)


def every_format() -> list[str]:
    """As the command lists them, so that a new one is tested at once."""
    complaint = subobs(f"convert {PATROL} --to none").stderr
    return complaint.split("possible values: ")[1].split("]")[0].replace(",", " ").split()


@pytest.mark.filterwarnings("ignore::subobserver.SubobserverWarning")
def test_every_format_has_the_commands_bytes() -> None:
    model, formats = so.read(PATROL), every_format()
    assert {"ides", "fsm", "wmod", "tct", "cif", "svg", "pdf"} <= set(formats)
    Path("command").mkdir()
    for to in set(formats) - {"html"}:
        assert subobs(f"convert {PATROL} --to {to} -o command/network").returncode == 0
        model.write("network", to=to)
        assert Path("network").read_bytes() == Path("command/network").read_bytes() == model.to_bytes(to), to


@pytest.mark.filterwarnings("ignore::subobserver.SubobserverWarning")
@pytest.mark.parametrize(
    "to", ["ides", "fsm", "desuma-xml", "dot", "wmod", "supremica-xml", "faudes", "nadzoru", "tct"]
)
def test_every_format_reads_back(to: str) -> None:
    model = so.Model([(0, "a", 1), (1, "b", 0)], initial=0, marked=1, uncontrollable="b")
    model.write("model", to=to)
    assert parts(so.read(Path("model"), format=to, event_names="model" if to == "tct" else None)) == parts(model)


def test_networks_keep_their_models_and_roles() -> None:
    plant, night = so.read_all(HOUSE), so.read("samples/house/Night.dot")
    so.write(plant, "house.wmod", spec=night)
    found = [(model.name, model.role) for model in so.read_all("house.wmod")]
    assert found == [("Alarm", "plant"), ("Heating", "plant"), ("Owner", "plant"), ("Night", "specification")]
    so.write([*plant, night], "ides/house.xws")
    assert parts(so.read("ides/house.xws", model="Owner")) == parts(plant[2])
    with pytest.raises(so.InputError, match="exists"):
        so.write(plant, "ides/house.xws")
    with pytest.raises(so.InputError, match="only these formats hold a network"):
        so.write(plant, "house.fsm", spec=night)
    with pytest.raises(so.InputError, match="several models need"):
        so.write(plant, "house.fsm")


@pytest.mark.filterwarnings("ignore::subobserver.SubobserverWarning")
@pytest.mark.parametrize("file", ["both.wmod", "both.xws"])
def test_models_of_one_name_are_all_written(file: str) -> None:
    first, second = (so.Model([(0, event, 0)], initial=0) for event in "ab")
    so.write(first, file, spec=second)
    models = so.read_all(file)
    assert [model.events for model in models] == [("a",), ("b",)]
    assert models[0].name != models[1].name


def test_composition_takes_models_paths_and_lists() -> None:
    alarm, heating, _ = so.read_all(HOUSE)
    house = so.compose([alarm, heating], f"{HOUSE}/Owner.dot")
    assert (len(house.states), len(house.transitions), house.initial) == (7, 13, ("(off,warm,home)",))
    assert so.equal(so.compose(HOUSE), house)
    assert so.compose(alarm, heating, short_names=True).initial == ("0",)
    with pytest.raises(so.InputError, match="no model was given"):
        so.compose()


def test_networkx_round_trip() -> None:
    model = rich()
    graph = model.to_networkx()
    assert (graph.number_of_nodes(), graph.number_of_edges()) == (4, 3)
    back = so.from_networkx(graph)
    assert (parts(back), back.states, back.name, back.role) == (parts(model), model.states, "Rich", "plant")


def test_any_directed_graph_can_be_a_model() -> None:
    graph: Any = networkx.DiGraph([((0, 0), (0, 1), {"label": "east"})])
    model = so.from_networkx(graph, event="label", initial="(0, 0)")
    assert (model.transitions, model.initial) == ((("(0, 0)", "east", "(0, 1)"),), ("(0, 0)",))
    with pytest.raises(so.InputError, match="has no attribute 'event'"):
        so.from_networkx(graph)
    with pytest.raises(so.InputError, match="undirected"):
        so.from_networkx(graph.to_undirected())
    graph.add_node("(0, 0)")
    with pytest.raises(so.InputError, match="the same name"):
        so.from_networkx(graph, event="label")
