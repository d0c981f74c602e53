"""Models: building, reading, composing, drawing and writing them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native
from ._figures import PAGE_HEIGHT, Drawable, Figure, Page
from ._keywords import Conditions, Masks, Name, Names, Path, Reading, Role, Sources, Style, Writing, settings_in
from ._pickling import without_caches

if TYPE_CHECKING:
    import networkx
    from typing_extensions import Unpack


class Model(Drawable):
    """A finite automaton, which may be nondeterministic. It never changes; `replace` gives a changed copy.

    `transitions` are triples of a source, an event or ``None`` for ε, and a target. Names are strings, and an
    integer stands for its digits. `states` and `events` are needed only for those that are on no transition, or
    to fix their order. The other lists take patterns, and refuse a name that the model lacks. Conditions call
    the model by its `name`.

    Models are ``==`` if they have the same name, role, states, events and transitions, with the same flags and
    probabilities, in any order. Layouts and annotations do not count. `equal` compares their languages.

    >>> Model([(0, "h", 1), (1, "a", 0)], initial=0, marked=1, unobservable="h", name="Loop")
    <Model 'Loop': 2 states, 2 transitions>
    """

    def __init__(
        self,
        transitions: Iterable[Sequence[Name | None]],
        *,
        initial: Names,
        marked: Names | None = None,
        uncontrollable: Names | None = None,
        unobservable: Names | None = None,
        forbidden: Names | None = None,
        states: Names | None = None,
        events: Names | None = None,
        name: str = "model",
        role: Role | None = None,
    ) -> None:
        keywords = {
            "states": states,
            "events": events,
            "name": name,
            "role": role,
            "initial": initial,
            "marked": marked,
            "forbidden": forbidden,
            "uncontrollable": uncontrollable,
            "unobservable": unobservable,
        }
        self._native = _native.Model(transitions, keywords)

    @classmethod
    def _of(cls, native: _native.Model) -> Model:
        model = cls.__new__(cls)
        model._native = native
        return model

    def replace(
        self,
        *,
        initial: Names | None = None,
        marked: Names | None = None,
        uncontrollable: Names | None = None,
        unobservable: Names | None = None,
        forbidden: Names | None = None,
        name: str | None = None,
        role: Role | None = None,
    ) -> Model:
        """A copy with these in place of its own."""
        states = {"initial": initial, "marked": marked, "forbidden": forbidden}
        events = {"uncontrollable": uncontrollable, "unobservable": unobservable}
        return Model._of(self._native.replace({**states, **events, "name": name, "role": role}))

    @property
    def name(self) -> str:
        """What conditions call it. For a file of one model, it is the file's name without the extension."""
        return self._native.name()

    @property
    def role(self) -> Role | None:
        """What it is for, if its file says so."""
        return self._native.role()

    @property
    def annotation(self) -> str:
        """Free text about it. A supervisor's states the problem that it solves."""
        return self._native.annotation()

    @property
    def deterministic(self) -> bool:
        """Whether there is at most one initial state, no ε, and no choice of target for an event."""
        return self._native.is_deterministic()

    @cached_property
    def states(self) -> tuple[str, ...]:
        """All states, in order."""
        return tuple(self._native.states())

    @cached_property
    def initial(self) -> tuple[str, ...]:
        """The states in which a run may start."""
        return tuple(self._native.initial())

    @cached_property
    def marked(self) -> tuple[str, ...]:
        """The marked states, which are the secret ones unless a problem says otherwise."""
        return tuple(self._native.marked())

    @cached_property
    def forbidden(self) -> tuple[str, ...]:
        """The states that must never be reached."""
        return tuple(self._native.forbidden())

    @cached_property
    def events(self) -> tuple[str, ...]:
        """The whole alphabet, in order."""
        return tuple(self._native.events())

    @cached_property
    def uncontrollable(self) -> tuple[str, ...]:
        """The events that no supervisor can disable."""
        return tuple(self._native.uncontrollable())

    @cached_property
    def unobservable(self) -> tuple[str, ...]:
        """The events that the adversary misses, unless a problem says otherwise."""
        return tuple(self._native.unobservable())

    @cached_property
    def transitions(self) -> tuple[tuple[str, str | None, str], ...]:
        """Triples of a source, an event or ``None`` for ε, and a target."""
        return self._native.transitions()

    def to_networkx(self) -> networkx.MultiDiGraph[str]:
        """The graph that `from_networkx` describes. It has no layout and no probabilities."""
        from ._networkx import to_networkx

        self._native.warn_of_lost_meaning({})
        return to_networkx(self)

    def draw(self, **style: Unpack[Style]) -> Figure:
        """Its figure, in this style. `subobserver.draw` can point out a secret too."""
        return draw(self, **style)

    def explore(self, *, height: int = PAGE_HEIGHT, **style: Unpack[Style]) -> Page:
        """A page in which to play it. For a network or a secret, explore the verdict of `verify`."""
        return Page(lambda keywords: _native.write(True, keywords), {**style, "models": self}, height)

    def write(
        self, path: Path, *more: Path, to: str | None = None, force: bool = False, **options: Unpack[Writing]
    ) -> None:
        """Writes all these files or none, each in the format of its extension, or else in the format `to`.

        `force` lets it replace a workspace, and the model beside it.
        """
        write(self, path, *more, to=to, force=force, **options)

    def _write(self, keywords: dict[str, Any]) -> bytes:
        return _native.write(False, {**keywords, "models": self})

    def _state_count(self) -> int:
        return self._native.state_count()

    def __eq__(self, other: object) -> bool:
        return self._native == other._native if isinstance(other, Model) else NotImplemented

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(self._native)

    def __getstate__(self) -> dict[str, Any]:
        return without_caches(self)

    def __repr__(self) -> str:
        return f"<Model {self.name!r}: {self._native.size()}>"


def read(path: Path, **reading: Unpack[Reading]) -> Model:
    """Reads a model, in any format. If `model` picks several from a project, they are composed."""
    return Model._of(_native.read(False, {**reading, "models": [path]})[0])


def read_all(path: Path, **reading: Unpack[Reading]) -> list[Model]:
    """Reads each model of a folder, an IDES workspace or a file of several."""
    return [Model._of(model) for model in _native.read(True, {**reading, "models": path})]


def compose(*models: Sources, short_names: bool = False, **reading: Unpack[Reading]) -> Model:
    """The parallel composition, in which events of the same name occur together.

    A question needs none: give it the list of components, which conditions can then name.
    """
    parts = [part for some in models for part in as_list(some)]
    keywords = {**reading, "models": parts, "short_names": short_names, "as_network": True}
    return Model._of(_native.read(False, keywords)[0])


def write(
    models: Sources,
    path: Path,
    *more: Path,
    spec: Sources | None = None,
    supervisor: Sources | None = None,
    to: str | None = None,
    force: bool = False,
    **options: Unpack[Writing],
) -> None:
    """Writes several models as one network (``.wmod``, ``.cif``, Supremica's XML) or IDES workspace (``.xws``).

    `force` lets it replace a workspace, and the models beside it.
    """
    roles = {"models": models, "spec": spec, "supervisor": supervisor}
    _native.write(False, {**options, **roles, "paths": [path, *more], "to": to, "force": force})


def draw(
    models: Sources,
    *,
    secret: Names | None = None,
    secret_when: Conditions | None = None,
    forbid_when: Conditions | None = None,
    hidden: Names | None = None,
    adversary_sees: Names | None = None,
    sees_as: Masks | None = None,
    initial: Names | None = None,
    plant: Sources | None = None,
    caption: str | None = None,
    **style: Unpack[Style],
) -> Figure:
    """The figure of a model, or of the composition of several, with what these terms point out.

    With `plant`, the model is taken for its supervisor, and the figure shows what it disables.
    """
    states = {"secret": secret, "secret_when": secret_when, "forbid_when": forbid_when, "initial": initial}
    events = {"hidden": hidden, "adversary_sees": adversary_sees, "sees_as": sees_as}
    settings = settings_in(style)
    if parts := [] if plant is None else as_list(plant):
        # It is read as any plant is, with patterns and roles.
        _, whole = _native.solve({"task": "Draw"}, {**settings, "plant": parts})
        parts = [Model._of(model) for model in whole.models(settings)]
    own = {"task": "Draw", "plant": parts, "caption": caption}
    _, picture = _native.solve(own, {**settings, **states, **events, "plant": models})
    return Figure(lambda keywords: picture.save({}, keywords), style)


def as_list(given: object) -> list[Any]:
    """The items of a collection, or else the one thing that is given."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
