"""REFINE of Moulton et al., 2022, as an operation of its own."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from . import _native
from ._host import InputError
from ._keywords import Name, Names, Problem, Sources, settings_in
from ._model import Model

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, repr=False)
class Pair:
    """A state ``q/A`` of `Pairs`. It lasts as long as its estimate stays as it is."""

    plant: tuple[str, ...]
    """The q: one state, unless the supervisor cannot tell which."""
    estimate: tuple[str, ...]
    """The A."""
    _handle: _native.Handle = field(kw_only=True)
    _owner: Pairs = field(kw_only=True)

    def __repr__(self) -> str:
        plant, estimate = (f"{{{','.join(states)}}}" for states in (self.plant, self.estimate))
        return f"<{self.plant[0] if len(self.plant) == 1 else plant}/{estimate}>"


class Pairs:
    """The plant joined with the first adversary's view of it, kept up to date as pairs are removed.

    It changes, and cannot be copied. Specifications, forbidden states and nonblocking play no part.
    """

    def __init__(self, plant: Sources | None = None, **problem: Unpack[Problem]) -> None:
        _, solution = _native.solve({"task": "Observe"}, {**problem, "plant": plant})
        self._settings: dict[str, Any] = settings_in(problem)
        self._native = solution.pairs(self._settings)

    def all(self) -> list[Pair]:
        """The pairs that can be reached, in the order of the states of `to_model`."""
        return self._own(self._native.all(self._settings))

    def revealing(self) -> list[Pair]:
        """Those in which the adversary is rightly sure of a secret."""
        return self._own(self._native.revealing(self._settings))

    def after(self, events: Names) -> Pair | None:
        """The pair that `events` lead to, hidden ones included, or ``None`` if the plant can no longer do them."""
        return next(iter(self._own(self._native.after(events, self._settings))), None)

    def refine(self, pairs: Pair | Iterable[Pair]) -> int:
        """Makes `pairs` unreachable by disabling controllable events. Gives the number of estimates computed anew."""
        return self._cut(pairs, by_control=True)

    def remove(self, pairs: Pair | Iterable[Pair]) -> int:
        """Removes exactly `pairs`, as when the plant itself loses behaviour. Gives the same number."""
        return self._cut(pairs, by_control=False)

    def remove_state(self, state: Name) -> int:
        """Removes every pair in which the plant may be in `state`. Gives the same number."""
        return self._native.remove_state(state, self._settings)

    def to_model(self) -> Model:
        """The pairs as an automaton, marked where they are revealing."""
        return Model._of(self._native.model(self._settings))

    def _own(self, found: Iterable[tuple[_native.Handle, list[str], list[str]]]) -> list[Pair]:
        return [Pair(tuple(plant), tuple(estimate), _handle=handle, _owner=self) for handle, plant, estimate in found]

    def _cut(self, pairs: Pair | Iterable[Pair], *, by_control: bool) -> int:
        given = [pairs] if isinstance(pairs, Pair) else list(pairs)
        if not all(isinstance(pair, Pair) and pair._owner is self for pair in given):
            raise InputError("each pair must be one that this object has given")
        return self._native.cut([pair._handle for pair in given], by_control, self._settings)
