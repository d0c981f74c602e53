#!/usr/bin/env python3
"""Has TCT (PyPI's pitct) solve problems whose specifications and supervisors lack events, and compares the results.

Usage: tct.py PATH-OF-SUBOBS
"""

import json
import random
import subprocess
import sys
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pitct  # type: ignore[import-untyped]

SUBOBS = Path(sys.argv[1]).resolve()
PROBLEMS = 60
# The odd ones are controllable. No plant has the last.
EVENTS = [1, 2, 3, 5, 7, 9]


@dataclass
class Model:
    name: str
    size: int
    moves: list[tuple[int, int, int]]
    marked: list[int]

    @classmethod
    def computed(cls, name: str) -> "Model":
        moves = [(source, event, target) for source, event, target, *_ in pitct.trans(name, convert=False)]
        return cls(name, pitct.statenum(name), moves, pitct.marker(name, convert=False))

    @classmethod
    def random(cls, name: str, rng: random.Random, events: list[int], density: float) -> "Model":
        size = rng.randint(2, 5)
        moves = [(q, e, rng.randrange(size)) for q in range(size) for e in events if rng.random() < density]
        marked = [state for state in range(size) if rng.random() < 0.7]
        model = cls(name, size, moves or [(0, events[0], 1)], marked)
        pitct.create(name, size, model.moves, marked)
        return model

    def events(self) -> set[int]:
        return {event for _, event, _ in self.moves}

    def write(self, folder: Path) -> Path:
        """pitct does not write `.ads`, so this does."""
        path = folder / f"{self.name}.ads"
        lines = [self.name, "State size (State set will be (0,1....,size-1)):", self.size, "Marker states:"]
        lines += [*self.marked, "Vocal states:", "Transitions:", *(f"{q} {e} {r}" for q, e, r in self.moves)]
        path.write_text("".join(f"{line}\n" for line in lines))
        return path


def subobs(*arguments: object) -> tuple[bool, dict[str, Any], str]:
    """Whether the answer is yes, the answer, and the warnings."""
    command = [str(argument) for argument in (SUBOBS, *arguments, "--json")]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode in (0, 1), result.stderr
    return result.returncode == 0, json.loads(result.stdout), result.stderr


def with_free_events(model: Model, plant: Model) -> str:
    """The name of `model` with a self-loop for each event of `plant` that it lacks."""
    pitct.selfloop(f"{model.name}_FREE", model.name, sorted(plant.events() - model.events()))
    return f"{model.name}_FREE"


def compare_synthesis(plant: Model, spec: Model, folder: Path) -> bool:
    """Checks each reading against `supcon`, and that there is a warning if they differ. Says whether they do."""
    problem = [plant.write(folder), "--spec", spec.write(folder), "--secret", "", "--nonblocking"]
    results = []
    for reading, name in (("all", with_free_events(spec, plant)), ("none", spec.name)):
        pitct.supcon(f"SUP_{reading}", plant.name, name)
        ours = folder / "ours.xmd"
        exists, _, _ = subobs("synth", *problem, "--private-events", reading, "-o", ours)
        assert exists == (pitct.statenum(f"SUP_{reading}") > 0)
        if exists:
            results.append(Model.computed(f"SUP_{reading}").write(folder))
            assert subobs("equal", ours, results[-1])[0]
    differ = len(results) == 1 or (len(results) == 2 and not subobs("equal", *results)[0])
    assert ("states no alphabet" in subobs("synth", *problem)[2]) == differ
    return differ


def is_opaque(loop: Model, secret_event: int, hidden: list[int]) -> bool:
    """Whether each observation of `loop` also comes from a run without `secret_event`, by TCT's `project`."""
    for name, moves in (("RUNS", loop.moves), ("COVER", [move for move in loop.moves if move[1] != secret_event])):
        if not moves:
            return all(event in hidden for _, event, _ in loop.moves)
        pitct.create(name, loop.size, moves, list(range(loop.size)))
        pitct.trim(name, name)
        pitct.project(f"{name}_SEEN", name, hidden)
        pitct.minstate(f"{name}_SEEN", f"{name}_SEEN")
    return bool(pitct.isomorph("RUNS_SEEN", "COVER_SEEN"))


def compare_verdicts(plant: Model, supervisor: Model, rng: random.Random, folder: Path) -> bool:
    """Checks the verdicts on the closed loops of `sync` and `meet`, and says whether they differ."""
    event = rng.choice(sorted(plant.events()))
    hidden = sorted({event, rng.choice(sorted(plant.events()))})
    others = sorted(plant.events() - {event})
    moves = [(0, event, 1), (1, event, 1), *((state, other, state) for state in (0, 1) for other in others)]
    problem: list[object] = [plant.write(folder), "--supervisor", supervisor.write(folder)]
    problem += ["--secret-language", Model("SECRET", 2, moves, [1]).write(folder)]
    problem += ["--hidden", ",".join(map(str, hidden))]

    pitct.sync("LOOP_all", plant.name, supervisor.name)
    pitct.meet("LOOP_none", plant.name, supervisor.name)
    verdicts, has_own_events = [], not supervisor.events() <= plant.events()
    for reading in ("all", "none"):
        holds, verdict, _ = subobs("verify", *problem, "--private-events", reading)
        assert verdict["opaque"] == is_opaque(Model.computed(f"LOOP_{reading}"), event, hidden)
        # TCT's `condat` takes the product, so it can judge only a loop that has no events of its own.
        if reading == "none" or not has_own_events:
            assert verdict["controllable"] == pitct.is_controllable(plant.name, f"LOOP_{reading}")
        verdicts.append(holds)
    # Events of its own give a supervisor two more readings, which may fail too.
    holds, _, _ = subobs("verify", *problem)
    assert holds == all(verdicts) or (has_own_events and not holds)
    return verdicts[0] != verdicts[1]


def solve(seed: int, folder: Path) -> tuple[bool, bool]:
    rng = random.Random(seed)
    pitct.init(str(folder), overwrite=True)
    plant = Model.random("PLANT", rng, EVENTS[:-1], 0.45)
    spec, supervisor = (Model.random(name, rng, rng.sample(EVENTS, 4), 0.85) for name in ("SPEC", "SUPER"))
    return compare_synthesis(plant, spec, folder), compare_verdicts(plant, supervisor, rng, folder)


def main() -> None:
    # pitct warns of a last state that no transition names.
    warnings.filterwarnings("ignore", "Too many number of state")
    outcomes = []
    for seed in range(PROBLEMS):
        with tempfile.TemporaryDirectory() as folder:
            try:
                outcomes.append(solve(seed, Path(folder)))
            except AssertionError as error:
                raise AssertionError(f"seed {seed}") from error
    supervisors, verdicts = map(sum, zip(*outcomes, strict=True))
    assert 0 < supervisors < PROBLEMS and 0 < verdicts < PROBLEMS
    print(f"TCT agrees on {PROBLEMS} problems; the reading changes {supervisors} supervisors and {verdicts} verdicts")


if __name__ == "__main__":
    main()
