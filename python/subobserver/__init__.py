"""Opacity verification and supervisor synthesis for discrete-event systems.

>>> import subobserver as so
>>> plant = so.Model([("hall", "bell", "vault"), ("hall", "door", "garden")], initial="hall")
>>> so.verify(plant, secret="vault").leak.observation
['bell']
>>> so.synthesize(plant, secret="vault").to_model().transitions
(('hall/{hall}', 'door', 'garden/{garden}'),)

`Problem`, `Reading`, `Settings`, `Style` and `Writing` list the keywords that calls share.
"""

from . import _native
from ._figures import Figure, Page
from ._host import (
    Error,
    FileError,
    InputError,
    InternalError,
    LimitReached,
    NoAnswer,
    Progress,
    SubobserverWarning,
)
from ._keywords import Adversary, Problem, Reading, Secret, Settings, Style, Writing
from ._model import Model, compose, draw, read, read_all, write
from ._networkx import from_networkx
from ._pairs import Pair, Pairs
from ._questions import equal, observer, stepper, synthesize, synthesize_modular, verify, why_no_supervisor
from ._remedies import Editor, Repairs, edit, repair
from ._results import Comparison, Leak, ModularSupervisor, Observer, Reply, Stepper, Supervisor, Verdict

__version__ = _native.VERSION

__all__ = [
    "Adversary",
    "Comparison",
    "Editor",
    "Error",
    "Figure",
    "FileError",
    "InputError",
    "InternalError",
    "Leak",
    "LimitReached",
    "Model",
    "ModularSupervisor",
    "NoAnswer",
    "Observer",
    "Page",
    "Pair",
    "Pairs",
    "Problem",
    "Progress",
    "Reading",
    "Repairs",
    "Reply",
    "Secret",
    "Settings",
    "Stepper",
    "Style",
    "SubobserverWarning",
    "Supervisor",
    "Verdict",
    "Writing",
    "compose",
    "draw",
    "edit",
    "equal",
    "from_networkx",
    "observer",
    "read",
    "read_all",
    "repair",
    "stepper",
    "synthesize",
    "synthesize_modular",
    "verify",
    "why_no_supervisor",
    "write",
]
