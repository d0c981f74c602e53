#!/usr/bin/env python3
"""Times `edit` and `repair` on a walker in a grid, checks their answers, and prints the tables."""

import subprocess
import sys
from pathlib import Path

import grid
from run import ROOT, SUBOBS, WORK, Measure, answer, measure, table


def file(name: str, text: str) -> Path:
    (WORK / name).write_text(text, encoding="utf-8")
    return WORK / name


def subobs(*arguments: object) -> Measure:
    result = measure([SUBOBS, *arguments, "--json"], repeats=7)
    if result.status != 0:
        sys.exit(f"subobs {arguments[0]} {arguments[1]} failed:\n{result.output}")
    return result


def editing(n: int) -> list[object]:
    plant = file(f"grid-{n}.fsm", grid.fsm(n))
    pairs = file(f"grid-{n}.near", "\n".join(map("\t".join, grid.near(n, 4))))
    unaware, aware, near = (subobs("edit", plant, *flags) for flags in (["--unaware"], [], ["--near", pairs]))
    return [n, answer(unaware)["states"], unaware, f"{unaware.megabytes:.0f} MB", aware, near]


def hiding(n: int) -> list[object]:
    result = subobs("repair", file(f"doors-{n}.fsm", grid.fsm(n, doors=True)))
    rooms = n // 2
    # Each secret room needs one of its own doors hidden.
    doors, needed = 2 * rooms * (rooms - 1), ((rooms + 1) // 3) ** 2
    if answer(result)["cost"] != needed:
        sys.exit(f"doors {n}: expected a cost of {needed}, found {answer(result)['cost']}")
    return [n, f"{needed} of {doors}", result]


def main() -> None:
    subprocess.run(["cargo", "build", "--release", "--locked", "--target-dir", ROOT / "target"], cwd=ROOT, check=True)
    WORK.mkdir(exist_ok=True)
    table("Editors", ["N", "states", "`--unaware`", "memory", "default", "`--near`"], map(editing, (10, 32, 64)))
    table("Repairs", ["N", "doors hidden", "time"], map(hiding, (16, 24, 32, 64)))


if __name__ == "__main__":
    main()
