"""The keywords that calls share. One that is ``None`` is as if it were left out."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from ._host import Progress

if TYPE_CHECKING:
    from ._model import Model

Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = "Model | Path"
Sources: TypeAlias = "Source | Iterable[Source]"
Name: TypeAlias = str | int
Names: TypeAlias = Name | Iterable[Name]
Conditions: TypeAlias = str | Iterable[str]
# A mapping is invariant in its keys.
Masks: TypeAlias = Mapping[str, Names] | Mapping[int, Names] | Mapping[Name, Names]
Role: TypeAlias = Literal["plant", "specification", "supervisor"]
Notion: TypeAlias = Literal[
    "current-state",
    "initial-state",
    "initial-final",
    "language",
    "k-step",
    "strong-k-step",
    "infinite-step",
    "strong-infinite-step",
]


class Settings(TypedDict, total=False):
    """What every call that computes takes. A result keeps them for its own methods, each call on its own.

    A number for `timeout` is in seconds, and one for `max_memory` in bytes. Both also take a text such as
    ``"5m"`` or ``"2GB"``. `progress` is called up to ten times a second, on the caller's thread.
    """

    max_estimates: int | None
    max_memory: float | str | None
    timeout: float | str | None
    progress: Callable[[Progress], object] | None
    strict: bool
    engine: Literal["auto", "explicit", "symbolic", "shapes"]


class Reading(Settings, total=False):
    """How files are read. `model` picks from a workspace, a folder or a file of several."""

    model: Names | None
    format: str | None
    dot_split: Literal["auto", "commas", "lines", "both", "none"]
    dot_names: Literal["auto", "ids", "labels"]
    dot_epsilon: Names | None
    event_names: Path | None


class Secret(TypedDict, total=False):
    """What is secret, what gives cover, and under which notion."""

    secret: Names | None
    secret_when: Conditions | None
    secret_unmarked: bool | None
    public: Names | None
    public_when: Conditions | None
    also_secret: Name | Iterable[Names] | None
    also_secret_when: Conditions | None
    secret_pairs: Iterable[Sequence[Name]] | None
    public_pairs: Iterable[Sequence[Name]] | None
    secret_language: Source | None
    public_language: Source | None
    notion: Notion | None
    k: int | None


class Adversary(Secret, total=False):
    """What one adversary sees, and what it must not learn.

    With ``sees_as={"scan": ["scanP", "scanO"]}`` it sees both events as ``scan``, and cannot tell them apart.
    """

    name: str | None
    hidden: Names | None
    adversary_sees: Names | None
    sees_as: Masks | None
    unaware: bool | None
    secrets: Iterable[Secret] | None


class Problem(Adversary, Reading, total=False):
    """The keys of a problem file. `problem` names such a file, which gives all that the others leave open."""

    problem: Path | None
    initial: Names | None
    uncontrollable: Names | None
    also_uncontrollable: Names | None
    controllable: Names | None
    private_events: Literal["all", "plant", "supervisor", "none"] | None
    supervisor_blind: Names | None
    spec: Sources | None
    forbid_when: Conditions | None
    nonblocking: bool
    adversaries: Iterable[Adversary] | None


class Style(Settings, total=False):
    """How a figure looks. `width` has a unit, as in ``"252pt"``."""

    legend: bool
    fresh_layout: bool
    top_down: bool
    greyscale: bool
    standalone: bool
    math: bool
    width: str | None


class Writing(Style, total=False):
    """How models and figures are written."""

    mdesops: bool
    no_event_list: bool
    event_numbers: Path | None


def settings_in(keywords: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keywords.items() if key in Settings.__optional_keys__}
