"""A program written against the Python package of release 0.2 (commit c7211a7).

It uses every public name, keyword and attribute of that release, so it fails if one is lost or changed.
Its models are stored ones, since the samples may change.
"""

import logging
import subprocess
import sysconfig
from pathlib import Path

import networkx
import pytest

import subobserver as so

STORED = Path(__file__).resolve().parents[1]
PATROL = STORED / "0.1/plant.dot"
NETWORK = STORED / "components/network.dot"
FORK = so.Model([(0, "a", 1), (0, "b", 2)], initial=0, marked=1, name="Fork")

SETTINGS = {
    "max_estimates": 10**6,
    "max_memory": "2GB",
    "timeout": 300,
    "progress": lambda _: None,
    "strict": False,
    "engine": "auto",
}
READING = {**SETTINGS, "format": "dot", "dot_split": "commas", "dot_names": "ids", "dot_epsilon": "tau"}
STYLE = {**SETTINGS, "width": "400pt"} | dict.fromkeys(["legend", "fresh_layout", "top_down", "greyscale"], True)

pytestmark = pytest.mark.filterwarnings("ignore::subobserver.SubobserverWarning")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def assert_has(result, **expected):
    assert {name: getattr(result, name) for name in expected} == expected


def assert_reports(result, **expected):
    """These are both attributes and keys of the JSON."""
    assert_has(result, **expected)
    assert {key: result.to_dict()[key] for key in expected} == expected


def size(model):
    return len(model.states), len(model.transitions)


def test_names():
    names = """Adversary Error Figure FileError InputError InternalError Leak LimitReached Model ModularSupervisor
        NoAnswer Observer Page Problem Progress Reading Reply Secret Settings Stepper Style SubobserverWarning
        Supervisor Verdict Writing compose draw from_networkx observer read read_all stepper synthesize
        synthesize_modular verify why_no_supervisor write"""
    assert [name for name in names.split() if not (name in so.__all__ and hasattr(so, name))] == []
    assert isinstance(so.__version__, str) and Path(so.__file__).with_name("py.typed").exists()


def test_typed_keywords():
    settings = "max_estimates max_memory timeout progress strict engine"
    reading = f"{settings} model format dot_split dot_names dot_epsilon event_names"
    secret = """secret secret_when secret_unmarked public public_when also_secret also_secret_when secret_pairs
        public_pairs secret_language public_language notion k"""
    adversary = f"{secret} name hidden adversary_sees unaware secrets"
    problem = "problem initial uncontrollable supervisor_blind spec forbid_when nonblocking adversaries"
    style = f"{settings} legend fresh_layout top_down greyscale standalone math width"
    for table, keys in {
        so.Settings: settings,
        so.Reading: reading,
        so.Secret: secret,
        so.Adversary: adversary,
        so.Problem: f"{adversary} {reading} {problem}",
        so.Style: style,
        so.Writing: f"{style} mdesops no_event_list event_numbers",
    }.items():
        assert set(keys.split()) <= table.__optional_keys__ and not table.__required_keys__


def test_a_model_is_built_changed_and_passed_through_networkx():
    lists = {"initial": ("0",), "marked": ("1",), "forbidden": ("2",), "uncontrollable": ("a",), "unobservable": ("u",)}
    parts = {**lists, "states": ("0", "1", "2", "3"), "events": ("a", "u"), "name": "M", "role": "plant"}
    model = so.Model(transitions=[(0, "a", 1), (1, None, 2)], **parts)
    graph = model.to_networkx()
    assert isinstance(graph, networkx.MultiDiGraph) and graph.graph["uncontrollable"] == ("a",)
    assert graph.edges["0", "1", 0]["event"] == "a"
    assert [graph.nodes["1"][flag] for flag in ("initial", "marked", "forbidden")] == [False, True, False]
    for same in model, so.from_networkx(graph):
        assert_has(same, **parts, transitions=(("0", "a", "1"), ("1", None, "2")), deterministic=False, annotation="")
    changes = {"initial": ("1",), "marked": (), "forbidden": ("3",), "uncontrollable": ("u",), "unobservable": ()}
    assert_has(model.replace(**changes, name="N", role="supervisor"), **changes, name="N", role="supervisor")
    graph = networkx.DiGraph([(0, 1, {"label": "a"})])
    assert so.from_networkx(graph=graph, event="label", initial=0).transitions == (("0", "a", "1"),)


def test_models_are_read_composed_and_written():
    assert size(so.read(path=PATROL, **READING)) == (6, 8)
    door, guard, _ = so.read_all(path=str(NETWORK), **READING)
    assert so.read(NETWORK, model="Guard").transitions == guard.transitions
    assert size(so.compose(door, [guard])) == size(so.compose(NETWORK, model=["Door*", "Guard"])) == (9, 27)
    assert so.compose(door, guard, short_names=True, **SETTINGS).initial == ("0",)

    for to in ["ides", "fsm", "desuma-xml", "dot", "wmod", "supremica-xml", "faudes", "nadzoru", "tct"]:
        FORK.write(path=to, to=to, **SETTINGS)
        assert size(so.read(to, format=to)) == (3, 2)
    assert all(isinstance(FORK.to_bytes(to=to), bytes) for to in ["cif", "svg", "png", "pdf", "tikz"])
    FORK.write("f.fsm", Path("f.ads"), mdesops=True, no_event_list=True, event_numbers="tct")
    assert set(so.read("f.ads", event_names="tct").events) == {"a", "b"}

    so.write(door, "all.wmod", "all.cif", spec=guard, supervisor=FORK, **SETTINGS)
    assert [model.role for model in so.read_all("all.wmod")] == ["plant", "specification", "supervisor"]
    so.write(models=[door, guard], path="module", to="wmod")
    for force in False, True:
        so.write("module", "all.xws", force=force)
    assert [model.name for model in so.read_all("all.xws")] == ["Door A", "Guard"]


@pytest.mark.parametrize(
    ("terms", "opaque"),
    [
        ({}, False),
        ({"hidden": ["a", "b"]}, True),
        ({"adversary_sees": [], "unaware": True, "name": "deaf"}, True),
        ({"hidden": "b", "secret": 2, "notion": "current-state"}, True),
        ({"hidden": "b", "secret": 2, "public": 1}, False),
        ({"hidden": "b", "secret_when": "Fork.2", "public_when": ["Fork.1"]}, False),
        ({"hidden": "b", "secret": 2, "also_secret": [[1]]}, False),
        ({"hidden": "b", "secret": 2, "also_secret_when": "Fork.1"}, False),
        ({"hidden": "a", "secret_unmarked": True}, False),
        ({"initial": [0, 2], "secret": 2, "notion": "initial-state"}, True),
        ({"hidden": "a", "secret_pairs": [(0, 1)], "notion": "initial-final"}, True),
        ({"hidden": "a", "secret_pairs": [(0, 1)], "public_pairs": [(0, 2)]}, False),
        ({"hidden": "a", "secret_language": FORK, "notion": "language"}, True),
        ({"hidden": "a", "secret_language": FORK, "public_language": FORK.replace(marked=2)}, False),
        ({"hidden": "a", "notion": "k-step", "k": 1}, True),
        ({"hidden": "a", "notion": "strong-k-step", "k": 1}, True),
        ({"notion": "infinite-step"}, False),
        ({"notion": "strong-infinite-step"}, False),
        ({"hidden": "a", "secrets": [so.Secret(secret=1), so.Secret(secret=2)]}, False),
        ({"adversaries": [so.Adversary(name="x", hidden="a"), so.Adversary(name="y", hidden="b", secret=2)]}, True),
    ],
)
def test_each_term_of_a_secret(terms, opaque):
    assert so.verify(FORK, **terms).opaque is opaque


def test_a_verdict_and_its_leak():
    verdict = so.verify(plant=PATROL, **READING)
    assert isinstance(verdict, so.Verdict) and isinstance(verdict.leak, so.Leak) and not verdict
    assert_has(verdict, opaque=False, holds=False, controllable=None, observable=None, within_spec=None)
    assert_reports(verdict.leak, observation=["gate", "lift"], run=["gate", "north", "lift"], estimate=["vault"])
    assert_reports(verdict.leak, states=["post", "yard", "hall", "vault"], steps_ago=0, pairs=[])
    assert_has(verdict.leak, estimate_size=None, components=None, learnt=verdict.to_dict()["leak"]["learnt"])
    assert so.verify(problem=STORED / "components/problem.toml").leak.components["Guard"] == ["vault"]

    never_b = so.Model([(0, "a", 0)], initial=0, marked=0, events=["b"], name="NeverB")
    terms = {"secret": [], "spec": never_b, "forbid_when": "Fork.2", "nonblocking": True}
    assert_reports(so.verify(FORK, **terms), opaque=True, within_spec=False, avoids_forbidden=False, nonblocking=False)
    verdict = so.verify(FORK, **terms, supervisor=never_b, supervisor_blind="a")
    assert verdict and verdict.holds and verdict.leak is None
    assert_reports(verdict, controllable=True, observable=True, within_spec=True, nonblocking=True)
    assert so.verify(FORK, **terms, supervisor=[never_b], uncontrollable="b").controllable is False


def test_a_supervisor_in_each_form():
    supervisor = so.synthesize(plant=PATROL, explain=True, method="subobserver", max_rounds=9, **READING)
    assert isinstance(supervisor, so.Supervisor) and supervisor.reduced_from is None
    assert_reports(supervisor, states=6, transitions=7, estimates=3, guarantee="largest", disablements=1)
    [first] = supervisor.first_disablements
    assert (first["event"], first["plant"], type(first["reason"])) == ("lift", ["hall"], str)
    assert size(supervisor.to_model(**SETTINGS)) == (6, 7)
    supervisor.write("s.xmd", "s.svg", show_disabled=True, guards="s.json", control_map="s.csv", steps="steps")
    supervisor.write(path="s", to="fsm", **SETTINGS)
    assert Path("s.csv").is_file() and any(Path("steps").iterdir())
    for form in supervisor, supervisor.to_model(), "s.xmd", Path("s.json"), "s":
        assert so.verify(PATROL, supervisor=form)

    assert so.synthesize(FORK.replace(marked=[]), secret=[], minimize=True).states == 2
    assert so.synthesize(PATROL, reduce=True).reduced_from == 6
    assert so.synthesize(PATROL, short_names=True).to_model().initial == ("0",)
    assert so.synthesize(PATROL, letter_estimates=True).to_model().initial == ("post/A",)
    assert all(so.synthesize(FORK, method=method).states == 2 for method in ["relabel", "worklist", "naive"])
    assert all(so.synthesize(PATROL, engine=engine).states == 6 for engine in ["explicit", "symbolic"])

    so.write(FORK, "p.xws")
    for force in False, True:
        so.synthesize("p.xws", model="Fork").write(add=True, name="Hush", force=force)
    assert size(so.read("p.xws", model="Hush")) == (2, 1)


def test_no_supervisor():
    assert [ask(FORK, uncontrollable="a") for ask in (so.synthesize, so.synthesize_modular, so.stepper)] == [None] * 3
    assert isinstance(so.why_no_supervisor(plant=FORK, uncontrollable="a"), str)
    assert so.why_no_supervisor(FORK) is None


def test_modular_supervisors():
    modular = so.synthesize_modular(plant=NETWORK, secret_when="Guard.vault", short_names=True)
    assert isinstance(modular, so.ModularSupervisor) and [size(one) for one in modular.supervisors] == [(2, 3)]
    assert_reports(modular, guarantee="largest")
    modular.write("ides")
    modular.write(folder="dot", to="dot", **SETTINGS)
    assert [file.suffix for folder in ("ides", "dot") for file in Path(folder).iterdir()] == [".xmd", ".dot"]
    for form in modular, "ides", so.synthesize_modular(NETWORK, secret_when="Guard.vault", reduce=True):
        assert so.verify(NETWORK, secret_when="Guard.vault", supervisor=form)


def test_an_observer():
    observer = so.observer(plant=PATROL, **READING)
    assert isinstance(observer, so.Observer) and observer.to_model(**SETTINGS).marked == ("{vault}",)
    assert_reports(observer, states=4, transitions=5)
    assert so.observer(PATROL, short_names=True).to_model().initial == ("0",)
    assert so.observer(PATROL, with_plant=True, letter_estimates=True).to_model().initial == ("post/A",)


def test_a_stepper():
    for supervisor in None, so.synthesize(PATROL):
        stepper = so.stepper(plant=PATROL, supervisor=supervisor, **READING)
        assert isinstance(stepper, so.Stepper) and isinstance(stepper.reply, so.Reply)
        assert_reports(stepper.reply, event=None, status="start", disabled=[], estimate=["post"], plant=["post"])
        stepper.step("gate")
        reply = stepper.step(event="north")
        assert_reports(reply, event="north", status="taken", disabled=["lift"], plant=["hall"])
        assert_has(reply, estimate_size=None, components=None)
        with pytest.raises(so.InputError):
            stepper.step("lift")
        assert (stepper.disabled, stepper.to_dict()) == (["lift"], reply.to_dict())
        assert "vault" in stepper.problem and "lift" in str(reply)
    assert so.stepper(NETWORK, secret_when="Guard.vault").reply.components["Guard"] == ["post"]
    assert so.stepper(FORK, hidden="b", uncontrollable="b", supervisor_blind="b").step("b").status == "unseen"


def test_words_figures_and_pages():
    plant, verdict, supervisor = so.read(PATROL), so.verify(PATROL), so.synthesize(PATROL)
    for answer in verdict, supervisor, so.observer(PATROL), so.synthesize_modular(PATROL):
        assert "vault" in answer.problem and answer.problem in str(answer) and callable(answer._repr_pretty_)

    figures = [
        supervisor.draw(show_disabled=False),
        so.draw(models=plant, secret="vault", hidden="north", initial="yard", caption="Hush", **STYLE),
        so.draw(NETWORK, secret_when="Guard.vault", forbid_when="Guard.yard", adversary_sees="radio"),
        so.draw(supervisor.to_model(), plant=plant),
    ]
    drawables = [plant, verdict.leak, supervisor, so.observer(PATROL)]
    figures += [drawable.draw(**STYLE) for drawable in drawables]
    assert all(isinstance(figure, so.Figure) for figure in figures)
    for number, shown in enumerate(figures + drawables):
        shown.write(f"{number}.svg", f"{number}.tex", math=True, standalone=True)
        assert "<svg" in shown._repr_svg_() and b"<svg" in shown.to_bytes("svg", **STYLE)
        assert "\\documentclass" in Path(f"{number}.tex").read_text(encoding="utf-8")

    for source in plant, verdict, supervisor:
        page = source.explore(height=300, top_down=True, **SETTINGS)
        page.write(path="page.html")
        assert isinstance(page, so.Page) and page.height == 300 and "<iframe" in page._repr_html_()
        assert "vault" in page.html and "vault" in Path("page.html").read_text(encoding="utf-8")


def test_exceptions():
    for error, bases in {
        so.Error: [Exception],
        so.InputError: [so.Error, ValueError],
        so.FileError: [so.Error, OSError],
        so.NoAnswer: [so.Error],
        so.LimitReached: [so.NoAnswer],
        so.InternalError: [so.Error],
        so.SubobserverWarning: [UserWarning],
    }.items():
        assert all(isinstance(error("text"), base) for base in bases)
    assert so.LimitReached(message="text", limit="time").limit == "time"
    assert so.SubobserverWarning(message="text", kind="lost").kind == "lost"
    for error, keywords in [
        (so.InputError, {"secret": "valut"}),
        (so.InputError, {"secret": [], "strict": True}),
        (so.FileError, {"spec": "absent.fsm"}),
        (TypeError, {"secrte": "vault"}),
    ]:
        with pytest.raises(error):
            so.verify(PATROL, **keywords)


def test_limits_and_progress():
    moves = [(0, "a", 0), (0, "b", 0), (0, "a", 1), *((i, event, i + 1) for i in range(1, 40) for event in "ab")]
    endless = so.Model(moves, initial=0, marked=1)
    for limit, keywords in {"estimates": {"max_estimates": 100}, "time": {"timeout": "50ms"}}.items():
        with pytest.raises(so.LimitReached) as reached:
            so.observer(endless, max_memory=2 * 10**9, **keywords)
        assert reached.value.limit == limit

    def stop(progress):
        raise InterruptedError(progress)

    with pytest.raises(InterruptedError) as stopped:
        so.observer(endless, progress=stop, max_memory="2GB")
    [progress] = stopped.value.args
    estimates, elapsed, memory = progress
    assert isinstance(progress, so.Progress) and [*map(type, progress)] == [int, float, int]
    assert progress == so.Progress(estimates=estimates, elapsed=elapsed, memory=memory)


def test_warnings_notes_and_the_command(caplog):
    with pytest.warns(so.SubobserverWarning) as caught:
        so.verify(PATROL, secret=[])
    assert "vacuous" in [warning.message.kind for warning in caught]
    with caplog.at_level(logging.INFO, "subobserver"):
        so.verify([FORK, FORK.replace(name="Rule", role="specification")])
    assert [(record.name, record.levelno) for record in caplog.records if "Rule" in record.message] == [
        ("subobserver", logging.INFO)
    ]
    subobs = Path(sysconfig.get_path("scripts")) / "subobs"
    assert subprocess.run([subobs, "verify", PATROL], capture_output=True, check=False).returncode == 1
