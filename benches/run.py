#!/usr/bin/env python3
"""Makes the benchmark plants, checks our counts, runs the peers beside us, and prints the tables.

Needs Linux, cargo and GNU time. OpenFst (Debian's libfst-tools) and libFAUDES (PyPI's faudes) are
skipped if they are missing.
"""

import argparse
import importlib.util
import json
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from plant import FAMILIES, Plant, write_fsm

ROOT = Path(__file__).resolve().parent.parent
SUBOBS = ROOT / "target/release/subobs"
WORK = ROOT / "target/benches"
NO_ANSWER = 3
TIMED_OUT = 128 + signal.SIGALRM

# The observer's states, then the supervisor's estimates, states and transitions.
COUNTS = {
    "shift 12": (4_097, 3_096, 25_799, 48_187),
    "shift 20": (1_048_577, 590_081, 7_587_245, 14_522_603),
    "fleet 4": (81, 63, 972, 4_104),
    "fleet 7": (2_187, 1_701, 209_952, 1_621_296),
    "cascade 500000": (500_002, 250_001, 500_001, 500_000),
    "sparse 2000": (3_098, 2_352, 4_321, 12_867),
    "sparse 300000": (479_461, 362_025, 677_527, 2_022_686),
    "collapse 500000": (2, 1, 500_002, 1_000_003),
}
LARGE = ["shift 20", "fleet 7", "cascade 500000", "sparse 300000"]


@dataclass(frozen=True)
class Measure:
    seconds: float
    megabytes: float
    status: int
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s" if self.seconds < 1 else f"{self.seconds:.1f} s"


def measure(command: Sequence[object], repeats: int = 1) -> Measure:
    """The whole process, at its quickest. One that takes seconds is run only once."""
    runs: list[Measure] = []
    while len(runs) < repeats and sum(run.seconds for run in runs) < 5:
        # A child's peak memory starts at its parent's, so a small program stands in between.
        with tempfile.NamedTemporaryFile("r") as report:
            started = time.perf_counter()
            timed = ["/usr/bin/time", "-f", "%M", "-o", report.name, *map(str, command)]
            done = subprocess.run(timed, capture_output=True, text=True, check=False)
            seconds = time.perf_counter() - started
            runs.append(
                Measure(
                    seconds, int(report.read().split()[-1]) * 1024 / 1e6, done.returncode, done.stdout + done.stderr
                )
            )
    return min(runs, key=lambda run: run.seconds)


def make(name: str) -> Plant:
    family, size = name.split()
    return FAMILIES[family](int(size))


def fsm(name: str) -> Path:
    path = WORK / f"{name.replace(' ', '-')}.fsm"
    if not path.exists():
        with path.with_suffix(".part").open("w") as out:
            write_fsm(make(name), out)
        path.with_suffix(".part").rename(path)
    return path


@cache
def subobs(command: str, name: str, *flags: str) -> Measure:
    result = measure([SUBOBS, command, fsm(name), "--json", *flags], repeats=7)
    if result.status not in (0, 1, NO_ANSWER):
        sys.exit(f"subobs {command} {name} failed:\n{result.output}")
    return result


def answer(result: Measure) -> dict[str, object]:
    report: dict[str, object] = json.loads(result.output.splitlines()[0])
    return report


def openfst(name: str) -> float | None:
    """The seconds for ε-removal and determinization, from OpenFst's own binary format."""
    if not shutil.which("fstcompile"):
        return None
    plant = make(name)
    states = {state: number for number, state in enumerate(plant.moves)}
    labels: dict[str, int] = {}
    lines = [
        f"{states[state]} {states[target]} {0 if event in plant.hidden else labels.setdefault(event, len(labels) + 1)}"
        for state, row in plant.moves.items()
        for event, target in row
    ]
    # All states are final, or ε-removal would trim the plant.
    lines += map(str, states.values())
    compiled, closed = WORK / "plant.fst", WORK / "closed.fst"
    subprocess.run(["fstcompile", "--acceptor", "-", compiled], input="\n".join(lines) + "\n", text=True, check=True)
    stages = [measure(["fstrmepsilon", compiled, closed], 3), measure(["fstdeterminize", closed, "/dev/null"], 3)]
    if any(stage.status for stage in stages):
        sys.exit(f"OpenFst failed on {name}:\n{stages}")
    return sum(stage.seconds for stage in stages)


def faudes(name: str, cap: int) -> str:
    if not importlib.util.find_spec("faudes"):
        return "skipped"
    result = measure([sys.executable, ROOT / "benches/faudes_observer.py", *name.split(), cap])
    if result.status == TIMED_OUT:
        return f"over {cap} s"
    return f"{float(result.output.split('seconds:')[1].split()[0]):.1f} s" if result.status == 0 else "failed"


def table(title: str, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n### {title}\n\n| {' | '.join(heads)} |\n|{'---|' * len(heads)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def counts(_: int) -> None:
    for name, expected in COUNTS.items():
        observer, supervisor = answer(subobs("observer", name)), answer(subobs("synth", name))
        found = (observer["states"], supervisor["estimates"], supervisor["states"], supervisor["transitions"])
        if found != expected:
            sys.exit(f"{name}: expected {expected}, found {found}")
    print(f"All counts of {len(COUNTS)} plants are right.")


def peers(cap: int) -> None:
    def row(name: str) -> list[object]:
        peer, observer, synth = openfst(name), subobs("observer", name), subobs("synth", name)
        ours = [f"{run} ({peer / run.seconds:.1f}×)" if peer else run for run in (observer, synth)]
        theirs = [f"{peer:.1f} s" if peer else "skipped", faudes(name, cap)]
        return [name, *theirs, *ours, f"{synth.megabytes:.0f} MB", subobs("verify", name)]

    heads = ["plant", "OpenFst", "libFAUDES", "`observer`", "`synth`", "`synth` memory", "`verify`"]
    table("Beside the peers", heads, map(row, LARGE))


def whole_job(_: int) -> None:
    def row(name: str) -> list[object]:
        counting = subobs("synth", name)
        whole = subobs("synth", name, "--short-names", "--to", "fsm", "-o", "/dev/null")
        ratio = whole.seconds / counting.seconds
        return [name, counting, whole, f"{ratio:.1f}×", f"{whole.megabytes:.0f} MB"]

    table("The whole job", ["plant", "counting", "with the file", "ratio", "memory"], map(row, LARGE))


def methods(cap: int) -> None:
    def cell(name: str, method: str) -> object:
        result = subobs("synth", name, "--method", method, "--timeout", str(cap), "--max-rounds", "1000000")
        if result.status != NO_ANSWER:
            return result
        return (
            "leaks"
            if "leaks the secret" in result.output
            else f"over {cap} s"
            if "time limit" in result.output
            else "out of memory"
        )

    names = ["subobserver", "relabel", "worklist", "naive"]
    plants = ["shift 16", "fleet 6", "cascade 5000", "sparse 30000"]
    table("The four methods", ["plant", *names], ([name, *(cell(name, method) for method in names)] for name in plants))


def reduction(cap: int) -> None:
    def supreduce(name: str, ours: float) -> list[str]:
        """Its states, its time, and how many times `ours` that is."""
        plant, supervisor = WORK / "plant.gen", WORK / "supervisor.gen"
        subprocess.run([SUBOBS, "convert", fsm(name), "-o", plant], capture_output=True, check=True)
        subprocess.run([SUBOBS, "synth", fsm(name), "--short-names", "-o", supervisor], capture_output=True, check=True)
        result = measure([sys.executable, ROOT / "benches/faudes_reduce.py", plant, supervisor, cap])
        if result.status == 128 + signal.SIGPROF:
            return ["", f"over {cap} s", f"over {cap / ours:,.0f}×"]
        if result.status == 128 + signal.SIGSEGV:
            return ["", "crashes", ""]
        if result.status:
            sys.exit(f"libFAUDES failed on {name}:\n{result.output}")
        seconds, states = result.output.split("result:")[1].split()[:2]
        return [states, f"{float(seconds):.2f} s", f"{float(seconds) / ours:,.0f}×"]

    def row(name: str, with_peer: bool) -> list[object]:
        path = fsm(name)
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        report = answer(measure([SUBOBS, "synth", path, "--reduce", "--json"]))
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
        ours = [name, f"{report['reduced_from']:,}", f"{report['states']:,}", f"{seconds:.3f} s"]
        if not with_peer or not importlib.util.find_spec("faudes"):
            return [*ours, "", "not run", ""]
        return [*ours, *supreduce(name, seconds)]

    rows = [(name, True) for name in ("sparse 100", "fleet 3", "sparse 1000", "shift 9", "fleet 5")]
    rows += [(name, False) for name in ("shift 14", "fleet 7", "sparse 50000")]
    heads = ["plant", "states", "reduced", "`synth --reduce`", "libFAUDES's states", "`SupReduce`", "ratio"]
    table("Reducing a supervisor", heads, (row(*case) for case in rows))


def growth(_: int) -> None:
    def row(family: str, size: int, *flags: str) -> list[object]:
        small, large = (subobs("synth", f"{family} {n}", *flags) for n in (size, 10 * size))
        ratios = f"{large.seconds / small.seconds:.1f}×", f"{large.megabytes / small.megabytes:.1f}×"
        return [f"{family} {size} to {10 * size}", small, large, *ratios]

    rows = [row("cascade", 50_000), row("sparse", 30_000), row("collapse", 50_000)]
    rows.append(row("dominoes", 20_000, "--secret", "", "--nonblocking"))
    table("Ten times the size", ["`synth` of", "small", "large", "time", "memory"], rows)


def extremes(_: int) -> None:
    def row(command: str, name: str, *flags: str) -> list[object]:
        result = subobs(command, name, *flags)
        report = answer(result)
        outcome = (
            f"{report['estimates']:,} estimates" if command == "synth" else "opaque" if report["opaque"] else "leaks"
        )
        return [f"`{' '.join([command, *flags])}`", name, outcome, result, f"{result.megabytes:.0f} MB"]

    rows = [row("synth", "shift 3"), row("synth", "shift 26"), row("synth", "shift 20", "--minimize")]
    rows += [row("verify", f"shift {n}", *flags) for n in (60, 150) for flags in ([], ["--secret", f"p{n}"])]
    table("Small and large", ["command", "plant", "answer", "time", "memory"], rows)


def formats(_: int) -> None:
    source = fsm("sparse 300000")
    reading_source = measure([SUBOBS, "info", source], 5).seconds

    def row(name: str) -> list[object]:
        path = WORK / f"converted.{name}"
        subprocess.run([SUBOBS, "convert", source, "--to", name, "-o", path], capture_output=True, check=True)
        megabytes = path.stat().st_size / 1e6
        reading = measure([SUBOBS, "info", path], 5).seconds
        writing = measure([SUBOBS, "convert", source, "--to", name, "-o", "/dev/null"], 5).seconds - reading_source
        path.unlink()
        return [name, f"{megabytes:.0f} MB", f"{megabytes / reading:.0f} MB/s", f"{megabytes / writing:.0f} MB/s"]

    names = ["fsm", "ides", "desuma-xml", "dot", "wmod", "supremica-xml", "faudes", "nadzoru", "tct"]
    table("Reading and writing", ["format", "file", "reading", "writing"], map(row, names))


def main() -> None:
    parts: dict[str, Callable[[int], None]] = {
        part.__name__: part for part in (counts, peers, whole_job, methods, reduction, growth, extremes, formats)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=parts, help="run just this part; may be repeated")
    parser.add_argument("--cap", type=int, default=20, help="seconds for libFAUDES and for each method")
    arguments = parser.parse_args()
    subprocess.run(["cargo", "build", "--release", "--locked", "--target-dir", ROOT / "target"], cwd=ROOT, check=True)
    WORK.mkdir(exist_ok=True)
    for name in arguments.only or parts:
        parts[name](arguments.cap)


if __name__ == "__main__":
    main()
