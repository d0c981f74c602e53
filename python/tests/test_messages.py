"""Messages call things by their names in Python."""

import inspect
import logging
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest
from conftest import HOUSE, PATROL, ROOT, lamps, shift, supervisor_of

import subobserver as so
from subobserver._native import spell

FLAG = re.compile(r"(?<![\w-])(--[a-z]|-o\b)|subobs ")
TERMS = dict(re.findall(r'\b([A-Z_]+) = "([a-z-]+)"', (ROOT / "src/message/term.rs").read_text(encoding="utf-8")))
METHODS: dict[str, Any] = {".write": so.Supervisor.write, ".replace": so.Model.replace}


def keywords_of(function: Any) -> dict[str, str]:
    """With their types."""
    keywords: dict[str, str] = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            table = getattr(so, parameter.annotation.removeprefix("Unpack[").removesuffix("]"))
            keywords |= {key: kind.__forward_arg__ for key, kind in table.__annotations__.items()}
        else:
            keywords[name] = parameter.annotation
    return keywords


def assert_is_python(spelling: str) -> None:
    """It names a function that exists, or a keyword that one has, and `True` goes with just the switches."""
    match = re.fullmatch(r"(?:([\w.]+)\()?(?:(\w+)=([^)]*))?\)?", spelling)
    assert match is not None, spelling
    name, keyword, value = match.groups()
    functions = [so.verify, so.synthesize, so.repair, so.Supervisor.write]
    if name is not None:
        functions = [METHODS.get(name) or eval(name, vars(so))]
    if keyword is not None:
        kinds = [keywords_of(function)[keyword] for function in functions if keyword in keywords_of(function)]
        assert kinds and kinds[0].startswith("bool") == (value == "True"), spelling


def test_every_term_is_spelt_as_python_or_left_out() -> None:
    spellings = {key: spell(key, None, None) for key in TERMS.values()}
    assert len(spellings) > 60
    assert {key for key, spelling in spellings.items() if spelling is None} == {"all", "out-dir"}
    for spelling in filter(None, spellings.values()):
        assert_is_python(spelling)


def test_so_is_every_command_and_value_that_the_library_mentions() -> None:
    source = "".join(file.read_text(encoding="utf-8") for file in (ROOT / "src").rglob("*.rs"))
    commands = {*re.findall(r'Term::command\("(\w+)"\)', source), "synth", "verify", "draw"}
    terms: list[tuple[str, str | None, str | None]] = [("", command, None) for command in commands]
    terms += [(TERMS[name], command, None) for name, command in re.findall(r'Term::(\w+)\.of\("(\w+)"\)', source)]
    terms += [(TERMS[name], None, value) for name, value in re.findall(r'Term::(\w+)\.set_to\("([\w-]*)"\)', source)]
    assert len(terms) > 15
    for term in set(terms) - {("output", None, "-")}:
        assert_is_python(spell(*term) or f"no spelling for {term}")


def all_that_is_said(call: Callable[[], object], caplog: pytest.LogCaptureFixture) -> str:
    with warnings.catch_warnings(record=True) as caught, caplog.at_level(logging.INFO, "subobserver"):
        warnings.simplefilter("always")
        try:
            result: Any = call()
            said = f"{result} {result.to_dict() if hasattr(result, 'to_dict') else ''}"
        except so.Error as error:
            said = str(error)
    return "\n".join([said, *(str(warning.message) for warning in caught), *caplog.messages])


def file(name: str, text: str) -> str:
    Path(name).write_text(text, encoding="utf-8")
    return name


def workspace() -> str:
    so.write(HOUSE, "ides/house.xws")
    return "ides/house.xws"


def large() -> so.Supervisor:
    return supervisor_of(lamps(40), secret_when="Lamp0.high")


def guards() -> str:
    supervisor_of(PATROL).write(guards="guards.json")
    return "guards.json"


ROOTLESS = so.Model([(0, "gate", 1)], initial=[], name="Rootless")
AWAY: dict[str, Any] = {"secret_when": "Owner.away"}
CALLS: list[tuple[Callable[[], object], str]] = [
    (lambda: so.verify(PATROL, secret="valut"), "secret="),
    (lambda: so.verify(PATROL, secret_when="patrol.valut"), "secret_when="),
    (lambda: so.verify(PATROL, forbid_when="patrol."), "forbid_when="),
    (lambda: so.verify(PATROL, also_secret="valut"), "secret="),
    (lambda: so.verify(PATROL, public="valut"), "public="),
    (lambda: so.verify(PATROL, hidden="nroth"), "hidden="),
    (lambda: so.verify(PATROL, adversary_sees="nroth"), "adversary_sees="),
    (lambda: so.verify(PATROL, sees_as={"way": "nroth"}), "sees_as="),
    (lambda: so.verify(PATROL, uncontrollable="nroth"), "uncontrollable="),
    (lambda: so.verify(PATROL, initial="valut"), "initial="),
    (lambda: so.verify(PATROL, secret_pairs=[("post", "valut")]), "secret_pairs="),
    (lambda: so.verify(so.read(PATROL).replace(marked=[])), "secret= names secret states"),
    (lambda: so.verify(PATROL, secret=[], strict=True), "strict=True makes an error"),
    (lambda: so.verify(PATROL, k=2), 'k= goes only with notion="k-step"'),
    (lambda: so.verify(PATROL, notion="k-step"), "add k="),
    (lambda: so.verify(PATROL, notion="language"), "secret_language="),
    (lambda: so.verify(PATROL, notion="language", secret="vault"), "public_pairs="),
    (lambda: so.verify(PATROL, nonblocking=True), "give secret=[] for none"),
    (lambda: so.verify(PATROL, unaware=True), "unaware=True is ignored, since no supervisor= is given"),
    (lambda: so.verify(PATROL, model="Guard"), "model= picks from"),
    (lambda: so.verify(PATROL, dot_epsilon="tau"), "dot_epsilon="),
    (lambda: so.verify(PATROL, spec=ROOTLESS), ".replace(initial=...) gives it one"),
    (lambda: so.verify(PATROL, supervisor=file("s.json", "{}")), ".write(guards=...) did not write it"),
    (lambda: so.verify(PATROL, supervisor=guards()).explore(), "Supervisor.explore() has the same"),
    (lambda: so.verify(problem="samples/patrol.toml", secret_when="patrol.hall"), "secret_when= replaces"),
    (lambda: so.verify(ROOTLESS), "name it with initial="),
    (lambda: so.verify(HOUSE, secret="away"), "secret="),
    (lambda: so.verify(so.read_all(HOUSE)), "secret_when= states a secret"),
    (lambda: so.verify(lamps(40), secret_when="Lamp0.high").explore(), "stepper() follows one run"),
    (lambda: so.read(HOUSE), "pick it with model="),
    (lambda: so.read(file("a.dot", 'digraph { s [shape=point]; s -> a; a -> b [label="$x, y$"] }')), "dot_split="),
    (lambda: so.compose(ROOTLESS, PATROL), ".replace(initial=...)"),
    (lambda: so.equal(ROOTLESS, PATROL), "name it with initial="),
    (lambda: so.equal(PATROL, PATROL, initial="post"), "initial= is ignored"),
    (lambda: so.write(HOUSE, workspace()), "add force=True"),
    (lambda: so.write(so.read_all(HOUSE), "house.fsm"), "need NAME.xws for a workspace, or NAME.wmod for a module"),
    (lambda: so.read(PATROL).write("patrol"), "or add to="),
    (lambda: so.read(PATROL).write("p.html"), "Model.explore()"),
    (lambda: so.read(PATROL).write("p.xmd", legend=True, width="9cm"), "legend=True, width= are ignored"),
    (lambda: so.read(PATROL).write("p.svg", mdesops=True), "mdesops=True is ignored"),
    (lambda: so.observer(PATROL, forbid_when="patrol.hall"), "forbid_when= is ignored"),
    (lambda: so.observer(shift(30), max_estimates=9), "max_estimates= sets the limit"),
    (lambda: so.observer(shift(40), timeout=0.01), "timeout= sets the limit"),
    (lambda: so.observer(shift(40), max_memory="9MB", timeout=120), "max_memory= sets the limit"),
    (lambda: so.synthesize(lamps(4), secret_when="Lamp0.high"), "With reduce=True"),
    (lambda: so.synthesize(lamps(4), secret_when="Lamp0.high", explain=True), ".write(control_map=...) lists them all"),
    (lambda: so.synthesize(PATROL, notion="infinite-step", engine="symbolic"), "notion="),
    (lambda: so.synthesize(PATROL, explain=True, engine="symbolic"), "explain=True"),
    (lambda: so.synthesize("samples/cases/never-settles.fsm", method="naive", max_rounds=5), "max_rounds="),
    (lambda: so.synthesize_modular(PATROL, notion="initial-state"), "synthesize_modular() does not cover"),
    (lambda: large().to_model(), "as conditions, and synthesize_modular()"),
    (lambda: supervisor_of(PATROL).write(guards="s.txt"), ".write(guards=...) writes JSON"),
    (lambda: supervisor_of(PATROL).write(guards="s.json", to="fsm"), "to= needs an output"),
    (lambda: supervisor_of(PATROL).write(control_map="s.txt"), ".write(control_map=...) writes a table"),
    (lambda: supervisor_of(PATROL).write(add=True), ".write(add=True) needs"),
    (lambda: supervisor_of(PATROL).write("s.xmd", show_disabled=True), "show_disabled=True is ignored"),
    (lambda: supervisor_of(PATROL).write("s.ads"), "event_numbers="),
    (lambda: supervisor_of(PATROL).write("s.svg", width="40pt"), "synthesize(reduce=True) gives fewer states"),
    (lambda: supervisor_of(PATROL, letter_estimates=True).write("s.fsm"), ".write(control_map=...) lists"),
    (lambda: supervisor_of(workspace(), model="*", **AWAY).write(add=True, name="Owner"), "choose another name="),
]


@pytest.mark.parametrize(("call", "phrase"), CALLS, ids=[phrase for _, phrase in CALLS])
def test_no_message_names_a_flag(call: Callable[[], object], phrase: str, caplog: pytest.LogCaptureFixture) -> None:
    said = all_that_is_said(call, caplog)
    assert phrase in said and not FLAG.search(said), said


def test_a_name_that_looks_like_a_flag_is_left_alone() -> None:
    with pytest.raises(so.InputError, match="secret=.*`--secret-when`"):
        so.verify(PATROL, secret="--secret-when")
