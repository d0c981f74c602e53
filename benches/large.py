#!/usr/bin/env python3
"""Times the symbolic and modular solvers on networks, checks their answers, and prints the tables.

The published networks are not ours to distribute. With --published they are read from a folder that has
`NAME/plants/*.fsm` and `NAME/specs` for each, and with --cif ESCET's synthesis runs beside ours.
"""

import argparse
import shlex
import statistics
import subprocess
import sys
from pathlib import Path

from network import FAMILIES, write
from run import ROOT, SUBOBS, WORK, Measure, answer, measure, table

# The supervisor's estimates and states, from the explicit engine or an independent program on CUDD.
COUNTS = {
    "anyvan 6": (377, 34_552),
    "allvans 4": (393, 5_318),
    "ring 6": (576, 4_374),
    "line 12": (24, 1_451_186_176),
    "line 20": (40, 2_437_438_959_517_696),
}
# The length of a shortest leak.
LEAKS = {"ring 40": None, "allvans 40": 80, "anyvan 200": 2, "line 60": 2}
# For a published network, a secret and the events that the adversary sees.
SECRETS = [
    ("agv", "AGV2.l2", "AGV2_e18,AGV2_e23,AGV2_e26,AGV2_e28,AGV5_e53"),
    ("fms", "C3.s2", "e32,e35,e71,e73"),
    ("cluster_tool_7", "R5.s1", "e5_1,e5_5"),
    ("production_cell", "Pr.l7", "Pr_B,Pr_MD,Pr_STf"),
    ("transfer_line_n6_k6", "Buffer_5.Buffer_5__5", "put_5,return_5"),
    ("production_cell", "DB.l5", "A1_B,DB_Sf,DB_tau"),
]
# Likewise, with the events that are hidden, and the supervisor's states from an independent program.
FEW_HIDDEN = [
    ("fms", "MM.s3", "e63,e65,e51,e53", 35_532),
    ("production_cell", "Pr.l7", "Pr_*", 114_602_772),
    (
        "philosophers_n6_k6",
        "Fork_1.Fork_1__1 and Fork_4.Fork_4__1",
        "think_1,take_1_*,step_1,eat_1,release_1_*",
        44_205_845,
    ),
    ("transfer_line_n6_k6", "Machine_4.Machine_4__1", "get_4,put_4", 2_126_937_847),
    ("cluster_tool_15", "R8.s1", "e8_1,e8_3,e8_5", 897_460_849_820_824),
    ("cat_mouse_tower_n5_k3", "Level2_Room3_Cats.cnt_1", "cat_L2R*_to_L2R3,cat_L2R3_*", 11_853_083),
]


def subobs(*arguments: object) -> Measure:
    result = measure([SUBOBS, *arguments, "--json"], repeats=5)
    if result.status not in (0, 1):
        sys.exit(f"subobs {arguments[0]} {arguments[1]} failed:\n{result.output}")
    return result


def on_family(command: str, name: str, *flags: object) -> Measure:
    family, size = name.split()
    network, folder = FAMILIES[family](int(size)), WORK / f"{family}-{size}"
    write(network, folder)
    return subobs(command, folder, "--secret-when", network.secret, *flags)


def expect(name: str, found: object, expected: object) -> None:
    if found != expected:
        sys.exit(f"{name}: expected {expected}, found {found}")


def families() -> None:
    for name, counts in COUNTS.items():
        report = answer(on_family("synth", name, "--engine", "symbolic"))
        expect(name, (report["estimates"], report["states"]), counts)
    rows: list[list[object]] = []
    for name, length in LEAKS.items():
        result = on_family("verify", name)
        leak = answer(result)["leak"]
        expect(name, len(leak["observation"]) if isinstance(leak, dict) else None, length)
        rows.append(["`verify`", name, f"a leak of {length} events" if length else "opaque", result])
    for name, flags, path in [
        ("line 30", ["--guards"], WORK / "guards.json"),
        ("anyvan 200", ["--modular", "--out-dir"], WORK / "modules"),
    ]:
        result = on_family("synth", name, *flags, path)
        report, verdict = answer(result), on_family("verify", name, "--supervisor", path)
        expect(name, (report["guarantee"], verdict.status), ("largest", 0))
        modules = report.get("supervisors")
        size = f"{len(modules)} supervisors" if isinstance(modules, list) else f"{report['states']:.2e} states"
        rows += [[f"`synth {flags[0]}`", name, size, result], ["`verify --supervisor`", name, "all holds", verdict]]
    table("Families", ["command", "network", "answer", "time"], rows)


def on_published(folder: Path, *flags: str) -> Measure:
    return subobs("synth", *sorted(folder.glob("plants/*.fsm")), "--spec", folder / "specs", "--nonblocking", *flags)


def cif(folder: Path, command: list[str], cap: int) -> Measure:
    model = WORK / f"{folder.name}.cif"
    convert = [SUBOBS, "convert", folder / "plants", "--spec", folder / "specs", "-o", model]
    subprocess.run(list(map(str, convert)), capture_output=True, check=True)
    result = measure(["timeout", cap, *command, model, "-o", WORK / "supervisor.cif"], repeats=2)
    if result.status and result.seconds < cap:
        sys.exit(f"CIF failed on {folder.name}:\n{result.output}")
    return result


def classic(published: Path, command: list[str], cap: int) -> None:
    rows, ratios = [], []
    for folder in sorted(path.parent for path in published.glob("*/plants")):
        ours = on_published(folder, "--secret", "")
        row = [folder.name, f"{answer(ours)['states']:,}", ours, f"{ours.megabytes:.0f} MB"]
        if command:
            peer = cif(folder, command, cap)
            ratios.append(peer.seconds / ours.seconds)
            row += [f"over {cap} s", f"over {ratios[-1]:.0f}×"] if peer.status else [peer, f"{ratios[-1]:.0f}×"]
        rows.append(row)
    table("Without a secret", ["network", "states", "time", "memory", *(["CIF", "ratio"] if command else [])], rows)
    if ratios:
        print(f"\nThe geometric mean of the ratios is {statistics.geometric_mean(ratios):.0f}.")


def with_secrets(published: Path) -> None:
    def row(name: str, secret: str, seen: str) -> list[object]:
        result = on_published(published / name, "--secret-when", secret, "--adversary-sees", seen)
        return [name, f"`{secret}`", answer(result)["estimates"], f"{answer(result)['states']:,}", result]

    table("With a secret", ["network", "secret", "estimates", "states", "time"], (row(*case) for case in SECRETS))


def with_few_hidden(published: Path) -> None:
    def row(name: str, secret: str, hidden: str, states: int) -> list[object]:
        flags = ["--secret-when", secret, "--hidden", hidden]
        result = on_published(published / name, *flags)
        written = on_published(published / name, *flags, "--guards", str(WORK / "guards.json"))
        expect(name, answer(result)["states"], states)
        return [name, f"`{hidden}`", f"{answer(result)['estimates']:,}", f"{states:,}", result, written]

    headings = ["network", "hidden", "estimates", "states", "time", "with `--guards`"]
    table("With few hidden events", headings, (row(*case) for case in FEW_HIDDEN))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--published", type=Path, metavar="FOLDER")
    parser.add_argument("--cif", type=shlex.split, default=[], metavar="COMMAND", help="such as `cifdatasynth`")
    parser.add_argument("--cap", type=int, default=30, help="seconds for CIF")
    arguments = parser.parse_args()
    subprocess.run(["cargo", "build", "--release", "--locked", "--target-dir", ROOT / "target"], cwd=ROOT, check=True)
    WORK.mkdir(exist_ok=True)
    families()
    if arguments.published:
        classic(arguments.published, arguments.cif, arguments.cap)
        with_secrets(arguments.published)
        with_few_hidden(arguments.published)


if __name__ == "__main__":
    main()
