"""Answers. Their attributes are the keys of the command's JSON, and they print as its words."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any, Generic, Literal, TypeVar

from ._figures import PAGE_HEIGHT, SECONDS_TO_SHOW, Drawable, Figure, Page
from ._host import Error, InputError, LimitReached, NoAnswer
from ._keywords import Name, Path, Settings, Style, Writing
from ._model import Model
from ._pickling import Answer, Solution, without_caches

if TYPE_CHECKING:
    from typing_extensions import Unpack

T = TypeVar("T")


def _count(digits: str) -> int:
    """`int` refuses a text of thousands of digits, which the size of a network can have."""
    try:
        return int(digits)
    except ValueError:
        from decimal import Decimal

        return int(Decimal(digits))


_DECODER = json.JSONDecoder(parse_int=_count)


class _Keyed:
    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError

    @cached_property
    def _json(self) -> dict[str, Any]:
        return self.to_dict()

    def __getstate__(self) -> dict[str, Any]:
        return without_caches(self)


class _Key(Generic[T]):
    """An attribute that is the key of the same name in the JSON, or what `default` gives where that is left out."""

    def __init__(self, doc: str, default: Callable[[], object] = lambda: None) -> None:
        self.__doc__, self._default = doc, default

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: _Keyed | None, owner: type | None = None) -> T:
        value: Any = self if result is None else result._json.get(self._name, self._default())
        return value  # type: ignore[no-any-return]


class _Report(_Keyed):
    """It never changes. Two are equal if they have the same words and data."""

    def __init__(self, answer: Answer) -> None:
        self._answer = answer

    def to_dict(self) -> dict[str, Any]:
        """Its data, which is the command's JSON."""
        result: dict[str, Any] = _DECODER.decode(self._answer.json)
        return result

    def __str__(self) -> str:
        return self._answer.words

    def _headline(self) -> str:
        return self._answer.words.splitlines()[0]

    # IPython would prefer a subclass's own `__repr__` to `_repr_pretty_`.
    def __repr__(self) -> str:
        return f"<{self._headline()}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """IPython shows all the words, except within a list."""
        printer.text(str(self) if len(printer.stack) <= 1 else repr(self))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return (self._answer.json, str(self)) == (other._answer.json, str(other)) and self._has_forms_of(other)

    def _has_forms_of(self, other: Any) -> bool:
        return True

    def __hash__(self) -> int:
        return hash(self._answer.json)


class _Solved(_Report):
    def __init__(self, answer: Answer, solution: Solution) -> None:
        self._answer, self._solution = answer, solution

    @property
    def problem(self) -> str:
        """What the terms were taken to mean. The answer is only about that."""
        return self._answer.problem

    def __str__(self) -> str:
        return f"{self.problem}\n{self._answer.words}"


class _Automata(_Solved):
    """Words and counts do not tell automata apart, so equal ones also have the same problem or the same models."""

    def _models(self, settings: Settings) -> tuple[Model, ...]:
        return tuple(map(Model._of, self._solution.models(settings)))

    def _has_forms_of(self, other: _Automata) -> bool:
        if self._solution is other._solution or self._solution.recipe() == other._solution.recipe():
            return True
        try:
            return self._models({}) == other._models({})
        except LimitReached:
            raise
        except NoAnswer:
            return False


def _drawn_states(solution: Solution) -> int:
    """An answer may have been found without its automaton, and that may be far too large to build."""
    return solution.models({"timeout": SECONDS_TO_SHOW / 10})[0].state_count()


class Verdict(_Solved):
    """Each property that a problem asks for. It is true if all hold. One that was not asked for is ``None``.

    That on a whole workspace or folder has only `opaque`, `holds` and `leak`. The rest is in its `models`.
    """

    controllable = _Key[bool | None]("Whether the supervisor refuses no uncontrollable event.")
    observable = _Key[bool | None]("Whether the supervisor acts alike after runs that look alike to it.")
    within_spec = _Key[bool | None]("Whether the plant keeps to the specifications.")
    avoids_forbidden = _Key[bool | None]("Whether no forbidden state is reached.")
    nonblocking = _Key[bool | None]("Whether a marked state stays reachable.")
    privately_safe = _Key[bool | None]("Whether the editor passes for the plant, and shows nothing that reveals.")
    publicly_safe = _Key[bool | None]("Whether the editor is safe against an adversary who knows it.")
    faults = _Key[list[dict[str, Any]]]("What else is wrong with the editor, each with a run.", list)
    set_aside = _Key[list[str]]("The components that have no bearing on the problem, and that its states omit.", list)
    kept = _Key[dict[str, Any] | None]("How much of the plant the supervisor keeps, under the keys of the JSON.")

    @property
    def opaque(self) -> bool:
        """Whether no secret leaks."""
        return self._answer.is_opaque

    @property
    def holds(self) -> bool:
        """Whether every property holds."""
        return self._answer.is_yes

    @property
    def leak(self) -> Leak | None:
        """A shortest leak, if there is any."""
        return None if self.opaque or self._json["leak"] is None else Leak(self)

    @property
    def models(self) -> tuple[Verdict, ...]:
        """For a whole workspace or folder, the verdict on each model that could be judged."""
        return tuple(Verdict(part, Solution(None, {})) for part in self._answer.parts if part.failure is None)

    @property
    def failures(self) -> tuple[Error, ...]:
        """Why each of its other models could not be. If there are any, it is not `opaque`."""
        return tuple(part.failure for part in self._answer.parts if part.failure is not None)

    @property
    def model(self) -> str | None:
        """For one of those `models`, the name that picks it."""
        return self._answer.model

    def explore(self, *, height: int = PAGE_HEIGHT, **style: Unpack[Style]) -> Page:
        """A page in which to play the plant, with the supervisors that were judged and without."""
        return Page(self._drawn().save, style, height)

    def _drawn(self) -> Solution:
        """A project has nothing to draw."""
        return Solution(None, {}) if self._answer.parts else self._solution

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        if self._answer.parts:
            return "\n\n".join([*map(str, self.models), *(f"Not judged: {failure}" for failure in self.failures)])
        return super().__str__() if self.model is None else f"{self.model}\n{super().__str__()}"

    def _headline(self) -> str:
        if parts := self._answer.parts:
            return f"All that was asked holds for {sum(part.is_yes for part in parts)} of {len(parts)} models."
        words = " ".join(line for line in self._answer.words.splitlines() if not line.startswith(" "))
        return words if self.model is None else f"{self.model}: {words}"


class Leak(_Keyed, Drawable):
    """An observation that makes an adversary sure of a secret. Its figure is the plant, with the run on it."""

    observation = _Key[list[str]]("What the adversary sees. No shorter observation reveals this secret.")
    run = _Key[list[str]]("The events of a secret run behind it, without ε.")
    states = _Key[list[str]]("The states that the run passes.")
    estimate = _Key[list[str]]("The states that the adversary holds possible. Of a huge set only a few are listed.")
    estimate_size = _Key[int | None]("How many states the estimate has, if only a few are listed.")
    components = _Key[dict[str, list[str]] | None]("For a network, the states of each component in the estimate.")
    steps_ago = _Key[int]("For the weak step notions, how long ago the plant was in a secret state.")
    pairs = _Key[list[list[str]]]("For initial-final opacity, the first and current states held possible.")
    learnt = _Key[str]("What the adversary is sure of, in words.")

    def __init__(self, verdict: Verdict) -> None:
        self._verdict = verdict

    def to_dict(self) -> dict[str, Any]:
        """The ``leak`` of the command's JSON."""
        result: dict[str, Any] = self._verdict.to_dict()["leak"]
        return result

    def _write(self, keywords: dict[str, Any]) -> bytes:
        return self._verdict._drawn().save(keywords)

    def _state_count(self) -> int:
        return _drawn_states(self._verdict._drawn())

    def __eq__(self, other: object) -> bool:
        return self.to_dict() == other.to_dict() if isinstance(other, Leak) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self.to_dict()["run"]))

    def __repr__(self) -> str:
        return f"<Leak {self.observation}: {self.learnt}>"


class _Synthesis(_Automata):
    route = _Key[Literal["whole", "part", "modules", "unneeded", "decentralized", "bound"]](
        "How it was found: for all components at once, for those not set aside, block by block, by finding that "
        "the plant is fine as it is, for each supervisor that the problem names, or against an adversary that sees "
        "more."
    )
    set_aside = _Key[list[str]]("The components that have no bearing on the problem, and were left out.", list)
    kept = _Key[dict[str, Any] | None]("How much of the plant it keeps, under the keys of the command's JSON.")


class Supervisor(_Synthesis, Drawable):
    """A supervisor. It is held compactly, and built state by state and checked only when that is asked for.

    Unless its `route` is ``"whole"``, a count is ``None`` if it would cost far more than the supervisor itself.
    """

    states = _Key[int | None]("The number of its states.")
    transitions = _Key[int | None]("The number of its transitions.")
    estimates = _Key[int | None]("The number of the adversary's estimates in it.")
    reduced_from = _Key[int | None]("The number of its states before it was reduced.")
    guarantee = _Key[Literal["largest", "maximal", "locally-maximal", "safe"]](
        "How permissive its behaviour is known to be."
    )
    disablements = _Key[int | None]("In how many cases it disables an event.")
    first_disablements = _Key[list[dict[str, Any]]]("The first few of those cases.")

    def to_model(self, **settings: Unpack[Settings]) -> Model:
        """Its automaton, once an independent check has confirmed it."""
        return self._models(settings)[0]

    def write(
        self,
        path: Path | None = None,
        *more: Path,
        to: str | None = None,
        show_disabled: bool = False,
        guards: Path | None = None,
        control_map: Path | None = None,
        steps: Path | None = None,
        add: bool = False,
        name: str | None = None,
        force: bool = False,
        **options: Unpack[Writing],
    ) -> None:
        """Checks it, and writes all these files or none, with the same bytes as the command.

        `guards` is a ``.json`` file of estimates and conditions, which is small whatever the number of states.
        `control_map` is a table, as ``.csv`` or ``.json``. `steps` is a folder for the figures that lead from the
        plant to the supervisor. `add` saves it under `name` into the project that was given as the plant.
        """
        paths = [one for one in (path, *more) if one is not None]
        others = {"guards": guards, "control_map": control_map, "steps": steps}
        if not (paths or add or any(others.values())):
            raise TypeError("write() needs a path, or one of guards, control_map, steps and add")
        if not add and (name is not None or force):
            raise TypeError("name and force go only with add=True")
        addition = {"add": add, "name": name, "force": force} if add else {}
        self._write({**options, **others, **addition, "paths": paths, "to": to, "show_disabled": show_disabled})

    def draw(self, *, show_disabled: bool = True, **style: Unpack[Style]) -> Figure:
        """Its figure, in this style."""
        return Figure(self._write, {**style, "show_disabled": show_disabled})

    def explore(self, *, height: int = PAGE_HEIGHT, **style: Unpack[Style]) -> Page:
        """A page in which to play the plant, with this supervisor and without."""
        return Page(self._write, style, height)

    def _write(self, keywords: dict[str, Any]) -> bytes:
        own = ("show_disabled", "guards", "control_map", "steps", "add", "name", "force")
        extras = {key: keywords.pop(key) for key in own if key in keywords}
        return self._solution.save(keywords, **extras)

    def _state_count(self) -> int:
        return _drawn_states(self._solution) if self.states is None else self.states


class ModularSupervisor(_Synthesis):
    """A supervisor for each block of a network, or for each of the ``[[supervisors]]`` of a problem file.

    They have been checked together, and are safe only together.
    """

    guarantee = _Key[Literal["largest", "maximal", "safe"]]("How permissive their behaviour is known to be.")
    conflict = _Key[dict[str, Any] | None]("Why those of a problem file cannot achieve what a central one does.")

    @cached_property
    def supervisors(self) -> tuple[Model, ...]:
        """That of a block is over the block's events, and there are none if nothing has to be disabled."""
        return self._models({})

    def write(self, folder: Path, *, to: str = "ides", **options: Unpack[Writing]) -> None:
        """Writes all of them into `folder`, or none."""
        self._solution.save({**options, "to": to}, folder=folder)


class Observer(_Automata, Drawable):
    """An adversary's view of the plant. A state is marked if it reveals the secret."""

    states = _Key[int]("The number of its states.")
    transitions = _Key[int]("The number of its transitions.")

    def to_model(self, **settings: Unpack[Settings]) -> Model:
        """Its automaton."""
        return self._models(settings)[0]

    def _write(self, keywords: dict[str, Any]) -> bytes:
        return self._solution.save(keywords)

    def _state_count(self) -> int:
        return self.states


class Comparison(_Report):
    """Whether two models have the same languages. It is true if they do."""

    equal = _Key[bool]("Whether they do.")
    difference = _Key[list[str] | None]("If not, the events of a shortest string that tells them apart.")

    def __bool__(self) -> bool:
        return self._answer.is_yes


class Reply(_Report):
    """What a supervisor knows and disables, or an editor shows: at the start, or after an event or a change."""

    event = _Key[str | None]("The event, or ``None`` at the start.")
    status = _Key[Literal["start", "taken", "unseen", "changed"]](
        "``unseen`` is for an event that the supervisor misses, and ``changed`` for a change of the plant."
    )
    disabled = _Key[list[str]]("The events to disable now.", list)
    emit = _Key[list[str] | None]("From an editor, what the adversary is to be shown. It has none of the keys below.")
    estimate = _Key[list[str]]("The states that the adversary holds possible. Of a huge set only a few are listed.")
    estimate_size = _Key[int | None]("How many states the estimate has, if only a few are listed.")
    plant = _Key[list[str]]("The states that the plant can be in.")
    components = _Key[dict[str, list[str]] | None]("For a network, the states that each component can be in.")


class Stepper:
    """A supervisor or an editor that follows one run. `reply` is its latest reply.

    It changes, so it is equal only to itself. A copy goes its own way from the same point.
    """

    def __init__(self, start: Answer, solution: Solution) -> None:
        self._problem, self._solution, self.reply = start.problem, solution, Reply(start)
        # The run so far, and how much of it the solution has been told. That of a copy has to catch up.
        self._events: list[str] = []
        self._told = 0
        # Why there is no supervisor any more.
        self._failure: str | None = None

    @property
    def problem(self) -> str:
        """What the terms were taken to mean."""
        return self._problem

    @property
    def disabled(self) -> list[str]:
        """The events to disable now."""
        self._require_supervisor()
        return self.reply.disabled

    def step(self, event: Name) -> Reply:
        """Tells it that `event` has occurred.

        An event that is unknown, impossible or disabled raises `InputError`. After that, or after a limit is
        reached, nothing has changed.
        """
        self._require_supervisor()
        native, settings = self._solution.native({}), self._solution.with_settings({})
        while self._told < len(self._events):
            native.step(self._events[self._told], settings)
            self._told += 1
        answer = native.step(event, settings)
        self._failure = None if answer.is_yes else answer.words
        self._require_supervisor()
        reply = Reply(answer)
        if reply.status not in ("taken", "unseen", "changed"):
            raise InputError(str(reply))
        if reply.status != "unseen" and reply.event is not None:
            self._events.append(sys.intern(reply.event))
            self._told += 1
        self.reply = reply
        return reply

    def remove(self, event: Name, *, source: Name = "*", target: Name = "*") -> Reply:
        """Tells it that the plant has lost the transitions on `event`, and that the adversary knows.

        `source` and `target` narrow them down. Each of the three is a name, several with commas between them, or a
        pattern, and in a network a condition may stand for states. If the secret can no longer be kept, this and
        every later step raise `NoAnswer`.
        """
        if not all(isinstance(name, str | Integral) for name in (event, source, target)):
            raise TypeError("event, source and target are each a str or an int")
        return self.step(f"gone: {source} -{event}-> {target}")

    def _require_supervisor(self) -> None:
        if self._failure is not None:
            raise NoAnswer(self._failure)

    def to_dict(self) -> dict[str, Any]:
        """The data of the latest reply."""
        return self.reply.to_dict()

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_solution": self._solution.afresh(), "_events": self._events.copy(), "_told": 0}

    def __repr__(self) -> str:
        return f"<Stepper, after {self.reply}>"
