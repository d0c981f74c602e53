"""How the native objects are copied and pickled.

A model goes whole. An answer goes as its words and data. A solution goes as its problem, and is found again when
it is needed.
"""

from __future__ import annotations

import copyreg
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

from . import _native
from ._host import Error, NoAnswer
from ._keywords import settings_in


class StoredAnswer(NamedTuple):
    """All that a `_native.Answer` has."""

    words: str
    json: str
    problem: str
    is_yes: bool
    is_opaque: bool
    model: str | None
    failure: Error | None
    parts: Sequence[Answer]


Answer: TypeAlias = _native.Answer | StoredAnswer


def load_model(dump: bytes) -> _native.Model:
    return _native.Model.load(dump)


copyreg.pickle(_native.Model, lambda model: (load_model, (model.dump(),)))
copyreg.pickle(
    _native.Answer,
    lambda answer: (StoredAnswer, tuple(getattr(answer, field) for field in StoredAnswer._fields)),  # type: ignore[arg-type, return-value]
)


class Solution:
    """What a run has found, or the recipe for finding it again, with the settings of that run."""

    __slots__ = ("_keywords", "_native", "_recipe")

    def __init__(
        self, native: _native.Solution | None, keywords: Mapping[str, Any], recipe: bytes | None = None
    ) -> None:
        self._native, self._keywords, self._recipe = native, keywords, recipe

    def with_settings(self, keywords: Mapping[str, Any]) -> dict[str, Any]:
        return {**settings_in(self._keywords), **keywords}

    def recipe(self) -> bytes | None:
        if self._recipe is None and self._native is not None:
            self._recipe = self._native.recipe()
        return self._recipe

    def native(self, keywords: Mapping[str, Any]) -> _native.Solution:
        if self._native is None:
            if self._recipe is None:
                raise NoAnswer("a figure or a page is of one plant, not of a whole project: pick it with model=")
            self._native = _native.Solution.recompute(self._recipe, self.with_settings(settings_in(keywords)))
        return self._native

    def models(self, settings: Mapping[str, Any]) -> list[_native.Model]:
        return self.native(settings).models(self.with_settings(settings))

    def save(self, keywords: Mapping[str, Any], **extras: Any) -> bytes:
        return self.native(keywords).save(extras, self.with_settings(keywords))

    def afresh(self) -> Solution:
        """One that shares nothing with it. A run is back at its start."""
        return Solution(None, self._keywords, self.recipe())

    def __deepcopy__(self, memo: object) -> Solution:
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        # A function to report progress to belongs to this process, and seldom can be pickled.
        return Solution, (None, self.with_settings({"progress": None}), self.recipe())


def without_caches(instance: object) -> dict[str, Any]:
    kind = type(instance)
    return {
        key: value for key, value in vars(instance).items() if not isinstance(getattr(kind, key, None), cached_property)
    }
