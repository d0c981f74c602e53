"""Other ways to keep a secret than a supervisor: repairs and editors."""

from __future__ import annotations

import csv
import io
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._figures import Drawable
from ._keywords import Masks, Name, Names, Path, Problem, Sources
from ._pickling import Solution
from ._results import _Automata, _Key, _Solved

if TYPE_CHECKING:
    from typing_extensions import Unpack

Near: TypeAlias = Path | Iterable[Sequence[Name]]
# A mapping is invariant in its keys.
Costs: TypeAlias = Mapping[str, int] | Mapping[int, int] | Mapping[Name, int]


class Repairs(_Solved):
    """The cheapest changes that work. It is true if there are any, or if none is needed."""

    exists = _Key[bool]("Whether any of the permitted changes work.")
    cost = _Key[int | None]("What each of the repairs costs.")
    proven = _Key[bool]("Whether it is proven that nothing cheaper works.")
    repairs = _Key[list[dict[str, Any]]]("A few of the cheapest, each with ``hide``, ``control`` and any ``kept``.")

    def __bool__(self) -> bool:
        return self._answer.is_yes


class Editor(_Automata, Drawable):
    """An edit function that an independent check has confirmed. It is written as ``"json"``, or as a figure."""

    states = _Key[int]("The number of states of its Mealy machine.")
    transitions = _Key[int]("The number of its transitions.")
    edits = _Key[int]("How many of those show anything but the truth.")
    publicly_safe = _Key[bool | None](
        "Whether it is safe against an adversary who knows it, unless that was not asked for and is costly to tell."
    )

    def _write(self, keywords: dict[str, Any]) -> bytes:
        # JSON is no format of models or figures, and is what an editor is written as by default.
        return self._solution.save({**keywords, "to": None} if keywords.get("to") == "json" else keywords)

    def _state_count(self) -> int:
        return self.states


def repair(
    plant: Sources | None = None,
    *,
    may_hide: Names | None = None,
    may_control: Names | None = None,
    cost: Costs | None = None,
    **problem: Unpack[Problem],
) -> Repairs:
    """The cheapest events to hide so that the plant is opaque.

    With `may_control`, even an empty list, the aim is a plant that has a supervisor, and those events may be made
    controllable. By default any visible event may be hidden. Each change costs 1, or what `cost` says of its event.
    """
    own = {"task": "Repair", "may_hide": may_hide, "may_control": may_control, "cost": cost}
    answer, solution = _native.solve(own, {**problem, "plant": plant})
    return Repairs(answer, Solution(solution, problem))


def edit(
    plant: Sources | None = None,
    *,
    may_insert: Names | None = None,
    may_erase: Names | None = None,
    may_replace: Masks | None = None,
    max_insertions: int | None = None,
    near: Near | None = None,
    **problem: Unpack[Problem],
) -> Editor | None:
    """An editor that keeps a current-state secret by changing what the adversary is shown, or ``None`` if there is none.

    By default it may insert any visible event, and nothing else. With ``may_replace={"lift": "door"}`` it may show
    ``door`` for ``lift``. `near` has the pairs of a true state and another that may be reported for it, or is a file
    of them. Where it is undecided whether an editor exists, this raises `NoAnswer`.
    """
    rules = edit_rules(may_insert, may_erase, may_replace, max_insertions, near)
    answer, solution = _native.solve({"task": "Edit", **rules}, {**problem, "plant": plant})
    return Editor(answer, Solution(solution, problem)) if answer.is_yes else None


def edit_rules(
    may_insert: Names | None,
    may_erase: Names | None,
    may_replace: Masks | None,
    max_insertions: int | None,
    near: Near | None,
) -> dict[str, Any]:
    """Those that are given, as the native module takes them."""
    rules: dict[str, Any] = {
        "may_insert": may_insert,
        "may_erase": may_erase,
        "may_replace": may_replace,
        "max_insertions": max_insertions,
    }
    if near is None or isinstance(near, str | os.PathLike):
        rules["near"] = near
    else:
        rules["near_text"] = _as_csv(near)
    return {key: value for key, value in rules.items() if value is not None}


def given_editor(editor: Editor | Path | None) -> dict[str, Any]:
    """As the native module takes it."""
    return {"editor_text": editor.to_bytes("json").decode()} if isinstance(editor, Editor) else {"editor": editor}


def _as_csv(pairs: Iterable[Sequence[Name]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    for pair in pairs:
        if isinstance(pair, str | int) or len(pair) != 2:
            raise TypeError(f"near: expected pairs of a true and a reported state, and not {pair!r}")
        writer.writerow(pair)
    return text.getvalue()
