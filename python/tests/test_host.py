"""The library as a guest: its errors, warnings, limits and signals."""

import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest
from conftest import HOUSE, PATROL, SUBOBS, shift, subobs, supervisor_of

import subobserver as so


@pytest.fixture(autouse=True)
def ctrl_c_as_in_a_terminal() -> Iterator[None]:
    """A shell makes its background jobs ignore Ctrl-C."""
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, handler)


# In case a test fails to end its run.
LAST_RESORT: dict[str, Any] = {"timeout": 120, "max_memory": "4GB"}
posix = pytest.mark.skipif(os.name != "posix", reason="it needs signals and named pipes")


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"secret": "valut"}, so.InputError, "did you mean `vault`"),
        ({"secret_when": "patrol.valut"}, so.InputError, r"patrol.valut\n.*\^\^\^\^\^"),
        ({"secret": 1.5}, TypeError, "secret: a name is a str or an int"),
        ({"secret": b"vault"}, TypeError, "secret: a name is a str or an int"),
        ({"notion": "k"}, so.InputError, "notion: .*`current-state`"),
        ({"k": -1}, so.InputError, "k: .*-1"),
        ({"nonblocking": "no"}, so.InputError, "nonblocking: .*boolean"),
        ({"adversaries": [{"hiden": "a"}]}, TypeError, "unknown field `hiden`"),
        ({"engine": "fast"}, so.InputError, "engine: .*`symbolic`"),
        ({"format": "pdf"}, so.InputError, "format: expected one of .*fsm"),
        ({"format": "fsm"}, so.InputError, "patrol.dot:1"),
        ({"timeout": -1}, so.InputError, "timeout: expected a time"),
        ({"max_memory": "much"}, so.InputError, "max_memory: expected a size"),
        ({"max_estimates": -1}, so.InputError, "max_estimates"),
        ({"progress": True}, TypeError, "progress: expected a function"),
        ({"spec": 3}, TypeError, "spec: expected a model or a path"),
        ({"spec": "absent.fsm"}, so.FileError, "cannot read absent.fsm"),
        ({"secret": [], "strict": True}, so.InputError, "keeps nothing secret"),
    ],
)
def test_bad_terms_are_refused(keywords: Any, error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        so.verify(PATROL, **keywords)


def test_a_list_that_holds_itself_is_refused() -> None:
    endless: list[Any] = []
    endless.append(endless)
    with pytest.raises(so.InputError, match="nested too deeply"):
        so.verify(PATROL, secret=endless)


def test_a_failed_write_leaves_no_file() -> None:
    supervisor = supervisor_of(PATROL)
    with pytest.raises(so.InputError, match="cannot tell the format"):
        supervisor.write("s.xmd", "s.unknown")
    with pytest.raises(TypeError, match="legnd"):
        supervisor.write("s.svg", legnd=True)  # type: ignore[call-arg]
    with pytest.raises(so.InputError, match="to_bytes"):
        supervisor.write("-", to="fsm")
    assert os.listdir() == ["samples"]


@pytest.mark.parametrize("is_in_memory", [False, True])
def test_a_warning_comes_once_and_points_at_the_caller(is_in_memory: bool) -> None:
    with pytest.warns(so.SubobserverWarning, match="keeps nothing secret") as caught:
        so.verify(so.read(PATROL) if is_in_memory else PATROL, secret=[])
    [warning] = caught
    assert isinstance(warning.message, so.SubobserverWarning)
    assert (warning.filename, warning.message.kind) == (__file__, "vacuous")


def test_nothing_is_printed_and_notes_are_logged(
    capfd: pytest.CaptureFixture[str], caplog: pytest.LogCaptureFixture
) -> None:
    so.write(HOUSE, "house.wmod", spec="samples/house/Night.dot")
    with caplog.at_level(logging.INFO, "subobserver"):
        supervisor_of("house.wmod", secret_when="Owner.away").to_bytes("svg")
    assert "taken as specifications: Night" in caplog.text
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("limits", "limit"),
    [({"max_estimates": 100}, "estimates"), ({"timeout": 0.05}, "time"), ({"max_memory": "20MB"}, "memory")],
)
def test_limits_end_a_run(limits: Any, limit: str) -> None:
    with pytest.raises(so.LimitReached, match="stopped at") as reached:
        so.observer(shift(40), **{**LAST_RESORT, **limits})
    assert reached.value.limit == pickle.loads(pickle.dumps(reached.value)).limit == limit


def test_the_hosts_memory_does_not_count() -> None:
    ballast = b"x" * 200_000_000
    assert so.observer(shift(14), max_memory=len(ballast) // 4).states == 2**14


def test_progress_is_reported_on_the_callers_thread_and_can_end_the_run() -> None:
    reports: list[so.Progress] = []

    def watch(progress: so.Progress) -> None:
        assert threading.current_thread() is threading.main_thread()
        reports.append(progress)
        if progress.estimates > reports[0].estimates:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        so.observer(shift(40), progress=watch, **LAST_RESORT)
    assert reports[-1].elapsed > reports[0].elapsed > 0


@posix
def test_ctrl_c_ends_a_run_and_other_threads_go_on_meanwhile() -> None:
    # The timer can fire only if the GIL is free.
    plant, handler = shift(40), signal.getsignal(signal.SIGINT)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt) as interruption:
        so.observer(plant, **LAST_RESORT)
    assert interruption.value.__context__ is None
    supervisor_of(PATROL).write("s.xmd")
    assert signal.getsignal(signal.SIGINT) is handler
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


@posix
def test_a_step_that_cannot_look_at_its_limits_is_ended_too() -> None:
    os.mkfifo("pipe")
    with pytest.raises(so.LimitReached, match="time limit"):
        so.read("pipe", timeout=0.05)
    Path("pipe").write_text("")


@pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc")
def test_results_at_rest_hold_no_threads() -> None:
    before = len(os.listdir("/proc/self/task"))
    kept = [so.synthesize(PATROL, engine="symbolic") for _ in range(50)]
    assert len(os.listdir("/proc/self/task")) - before < len(kept) // 10


@pytest.mark.skipif(sys.platform != "linux", reason="it needs `ulimit`")
@pytest.mark.parametrize("limit", ["-v 500000", "-d 200000"])
def test_a_limit_of_the_system_does_not_end_the_interpreter(limit: str) -> None:
    steps = "".join(f"{at} -> {at + 1} [label=a]; {at} -> {at + 1} [label=b]; " for at in range(1, 40))
    Path("nth.dot").write_text(
        f"digraph {{ 0 [initial=true]; 0 -> 0 [label=a]; 0 -> 0 [label=b]; 0 -> 1 [label=a]; {steps}}}"
    )
    program = "import subobserver as so\ntry: so.observer('nth.dot')\nexcept so.LimitReached as e: print(e.limit)"
    shell = ["sh", "-c", f'ulimit {limit}; exec "$0" -c "$1"', sys.executable, program]
    assert subprocess.run(shell, capture_output=True, text=True, check=True).stdout == "memory\n"


@pytest.mark.skipif(sys.platform != "linux", reason="it needs `ulimit`")
@pytest.mark.parametrize("limit", ["-v 500000", "-d 200000"])
def test_the_symbolic_engine_fits_a_small_address_space(limit: str) -> None:
    program = f"import subobserver as so; print(so.synthesize({PATROL!r}, engine='symbolic').states)"
    shell = ["sh", "-c", f'ulimit {limit}; exec "$0" -c "$1"', sys.executable, program]
    assert subprocess.run(shell, capture_output=True, text=True, check=True).stdout == "6\n"


def test_the_command_has_its_statuses() -> None:
    assert subobs("--version").stdout == f"subobs {so.__version__}\n"
    commands = [f"synth {PATROL}", f"verify {PATROL}", "verify absent", "verfiy", f"synth {PATROL} --max-estimates 1"]
    assert [subobs(command).returncode for command in commands] == [0, 1, 2, 2, 3]


@posix
def test_the_command_dies_of_ctrl_c() -> None:
    pipes: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([SUBOBS, "run", PATROL], **pipes) as command:
        assert command.stdout is not None and command.stdout.readline()
        command.send_signal(signal.SIGINT)
        assert command.wait(60) == -signal.SIGINT


@posix
def test_the_plugin_calls_the_command_and_not_python() -> None:
    Path("ides").mkdir()
    Path("ides/IDES-3.1.4.jar").touch()
    assert subobs("plugin install ides").returncode == 0
    assert f"program={SUBOBS}\n" in Path("ides/subobserver.properties").read_text()
