"""The questions that can be asked about a plant.

Each takes a model, a path, or a list of them as the components of a network. A problem file can name the plant instead.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _native
from ._host import warn
from ._keywords import Masks, Names, Path, Problem, Reading, Source, Sources, settings_in
from ._model import Model, as_list
from ._pickling import Solution
from ._remedies import Editor, Near, edit_rules, given_editor
from ._results import Comparison, ModularSupervisor, Observer, Stepper, Supervisor, Verdict

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Given: TypeAlias = "Source | Supervisor | ModularSupervisor"
Supervisors: TypeAlias = "_Given | Iterable[_Given]"


def verify(
    plant: Sources | None = None,
    *,
    supervisor: Supervisors | None = None,
    editor: Editor | Path | None = None,
    may_insert: Names | None = None,
    may_erase: Names | None = None,
    may_replace: Masks | None = None,
    max_insertions: int | None = None,
    near: Near | None = None,
    **problem: Unpack[Problem],
) -> Verdict:
    """Tells whether the secret is safe, and if not, gives a shortest leak.

    With `supervisor` it judges the closed loop. That may be a result of synthesis, a model from any tool, a file
    of guards, or several that act together.

    With `editor` it judges the plant with that editor, which is held to the rules of `edit` if any is given.

    A workspace or a folder of several models gets a verdict on each, unless `model`, a condition or a supervisor
    says that they belong together.
    """
    own = {} if supervisor is None else {"supervisor": _supervisors(supervisor, problem)}
    rules = edit_rules(may_insert, may_erase, may_replace, max_insertions, near)
    if editor is not None:
        own |= given_editor(editor) | rules
    elif rules:
        raise TypeError("may_insert, may_erase, may_replace, max_insertions and near go only with editor")
    answer, solution = _native.solve(own, {**problem, "plant": plant})
    for part in answer.parts:
        if (failure := part.failure) is not None:
            if problem.get("strict"):
                raise failure
            warn(str(failure), "ignored")
    return Verdict(answer, Solution(solution, problem))


def synthesize(
    plant: Sources | None = None,
    *,
    minimize: bool = False,
    reduce: bool = False,
    short_names: bool = False,
    letter_estimates: bool = False,
    explain: bool = False,
    method: Literal["subobserver", "relabel", "worklist", "naive"] | None = None,
    max_rounds: int | None = None,
    **problem: Unpack[Problem],
) -> Supervisor | None:
    """The most permissive supervisor that keeps the secret, or ``None`` if there is none.

    `minimize` gives the smallest automaton with the same languages, and `reduce` a small one with the same closed
    loop. `short_names` numbers its states, and `letter_estimates` calls them ``q/A``, ``q/B``, …. With `explain`,
    its words say why events are disabled. The other methods are there for comparison, and can fail.
    """
    form = {"minimize": minimize, "reduce": reduce, "short_names": short_names, "letter_estimates": letter_estimates}
    solver = {"explain": explain, "method": method, "max_rounds": max_rounds}
    answer, solution = _native.solve({"task": "Synthesize", **form, **solver}, {**problem, "plant": plant})
    return Supervisor(answer, Solution(solution, problem)) if answer.is_yes else None


def why_no_supervisor(plant: Sources | None = None, **problem: Unpack[Problem]) -> str | None:
    """The reason why `synthesize` gives ``None``, or ``None`` if it gives a supervisor."""
    answer, _ = _native.solve({"task": "Synthesize"}, {**problem, "plant": plant})
    reason: str | None = None if answer.is_yes else json.loads(answer.json)["reason"]
    return reason


def synthesize_modular(
    plant: Sources | None = None, *, reduce: bool = False, short_names: bool = False, **problem: Unpack[Problem]
) -> ModularSupervisor | None:
    """A small supervisor for each block of a network, or ``None`` if there is no supervisor at all.

    If the `problem` file has ``[[supervisors]]``, it gives one for each of those.
    """
    form = {"modular": True, "reduce": reduce, "short_names": short_names}
    answer, solution = _native.solve({"task": "Synthesize", **form}, {**problem, "plant": plant})
    return ModularSupervisor(answer, Solution(solution, problem)) if answer.is_yes else None


def observer(
    plant: Sources | None = None,
    *,
    with_plant: bool = False,
    short_names: bool = False,
    letter_estimates: bool = False,
    **problem: Unpack[Problem],
) -> Observer:
    """The first adversary's view of the uncontrolled plant. With `with_plant`, its states are the pairs ``q/A``."""
    form = {"with_plant": with_plant, "short_names": short_names, "letter_estimates": letter_estimates}
    answer, solution = _native.solve({"task": "Observe", **form}, {**problem, "plant": plant})
    return Observer(answer, Solution(solution, problem))


def stepper(
    plant: Sources | None = None,
    *,
    supervisor: Supervisors | None = None,
    editor: Editor | Path | None = None,
    **problem: Unpack[Problem],
) -> Stepper | None:
    """Starts to control the plant online, or gives ``None`` if there is no supervisor.

    The most permissive supervisor is computed only as far as the run needs it. One that is given is followed,
    and not judged. So is an `editor`, whose replies have what it would `emit`.
    """
    # To follow no supervisor is to follow one that has no say in any event.
    given = None if supervisor is None else _supervisors(supervisor, problem) or Model([], states=0, initial=0)
    own = {"task": "Control", "supervisor": given, **given_editor(editor)}
    answer, solution = _native.solve(own, {**problem, "plant": plant})
    return Stepper(answer, Solution(solution, problem)) if answer.is_yes else None


def equal(
    a: Source | Supervisor | Observer,
    b: Source | Supervisor | Observer,
    generated: bool = False,
    *,
    initial: Names | None = None,
    **reading: Unpack[Reading],
) -> Comparison:
    """Tells whether two models generate the same language and mark the same, and if not, how they differ.

    With `generated`, marking does not count. `initial` is for a side that shows no initial state, and `model` for
    one that holds several models.
    """
    sides = [one.to_model(**settings_in(reading)) if isinstance(one, Supervisor | Observer) else one for one in (a, b)]
    return Comparison(_native.compare(bool(generated), {**reading, "models": sides, "initial": initial}))


def _supervisors(given: Supervisors, problem: Mapping[str, Any]) -> list[Source]:
    """As models and paths."""
    sources: list[Source] = []
    for one in as_list(given):
        if isinstance(one, ModularSupervisor):
            sources += one.supervisors
        else:
            sources.append(one.to_model(**settings_in(problem)) if isinstance(one, Supervisor) else one)
    return sources
