#!/usr/bin/env python3
"""Prints the seconds that libFAUDES takes for a plant's observer: faudes_observer.py FAMILY SIZE CAP."""

import signal
import sys
import time

import faudes  # type: ignore[import-untyped, import-not-found, unused-ignore]

from plant import FAMILIES


def main() -> None:
    family, size, cap = sys.argv[1:]
    plant = FAMILIES[family](int(size))
    generator, visible = faudes.Generator(), faudes.EventSet()
    states = {state: generator.InsState() for state in plant.moves}
    events = {event: generator.InsEvent(event) for event in {event for row in plant.moves.values() for event, _ in row}}
    for event in events.keys() - plant.hidden:
        visible.Insert(event)
    for state, row in plant.moves.items():
        for event, target in row:
            generator.SetTransition(states[state], events[event], states[target])
    generator.SetInitState(next(iter(states.values())))

    # Python cannot interrupt the library, so the alarm ends the process.
    signal.alarm(int(cap))
    started = time.perf_counter()
    faudes.ProjectNonDet(generator, visible)
    faudes.Deterministic(generator, faudes.Generator())
    print(f"seconds: {time.perf_counter() - started}")


if __name__ == "__main__":
    main()
