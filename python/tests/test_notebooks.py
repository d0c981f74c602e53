"""What a notebook shows, the tutorial, and the examples in the documentation."""

import doctest
import html
from pathlib import Path
from typing import Any

import nbclient
import nbformat
import pytest
from conftest import HOUSE, PATROL, ROOT, lamps, shift, subobs, supervisor_of

import subobserver as so


def test_results_show_as_the_commands_figures() -> None:
    shown: dict[str, Any] = {
        f"draw {PATROL}": so.read(PATROL),
        f"draw {HOUSE} --secret-when Owner.away --legend": so.draw(HOUSE, secret_when="Owner.away", legend=True),
        f"verify {PATROL}": so.verify(PATROL).leak,
        f"synth {PATROL} --show-disabled": supervisor_of(PATROL),
        f"observer {PATROL}": so.observer(PATROL),
    }
    for arguments, result in shown.items():
        assert result._repr_svg_() == subobs(f"{arguments} --to svg -o -").stdout, arguments


def test_a_page_is_the_commands_and_shows_in_a_frame() -> None:
    supervisor = supervisor_of(PATROL)
    pages = {"draw": so.read(PATROL).explore(), "verify": so.verify(PATROL).explore(), "synth": supervisor.explore()}
    for command, page in pages.items():
        assert subobs(f"{command} {PATROL} -o theirs.html").returncode < 2
        page.write("ours.html")
        assert page.html.encode() == Path("ours.html").read_bytes() == Path("theirs.html").read_bytes()
        assert html.unescape(page._repr_html_().split('srcdoc="')[1].split('"')[0]) == page.html


def test_what_is_too_large_shows_as_text() -> None:
    large: list[Any] = [
        so.observer(shift(12)),
        so.observer(shift(12)).to_model(),
        so.verify(lamps(40), secret_when="Lamp0.high").leak,
        supervisor_of(lamps(40), secret_when="Lamp0.high"),
    ]
    assert [result._repr_svg_() for result in large] == [None] * 4
    with pytest.raises(so.NoAnswer, match="4096 states"):
        large[0].draw()._repr_svg_()


def test_the_tutorial_runs() -> None:
    notebook = nbformat.read(ROOT / "python/tutorial.ipynb", as_version=4)  # type: ignore[no-untyped-call]
    Path("python").mkdir()
    nbclient.NotebookClient(notebook, timeout=600, startup_timeout=600).execute(cwd="python")
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output for output in outputs if output.get("name") == "stderr"] == []
    assert sum("image/svg+xml" in output.get("data", {}) for output in outputs) == 5
    assert sum("text/html" in output.get("data", {}) for output in outputs) == 1
    assert any("observation: save" in output.get("data", {}).get("text/plain", "") for output in outputs)


def test_the_examples_are_true() -> None:
    results = [
        doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8"),
        doctest.testmod(so),
        doctest.testmod(so._model),
    ]
    assert all(result.attempted and not result.failed for result in results)


def test_the_plant_of_a_drawing_is_read_as_any_plant() -> None:
    supervisor = supervisor_of(HOUSE, secret_when="Owner.away").to_model()
    never = so.Model([], states=0, initial=0, events=supervisor.events, role="specification")
    plants: list[Any] = [HOUSE, f"{HOUSE}/*.dot", [*so.read_all(HOUSE), never]]
    [figure] = {so.draw(supervisor, plant=plant).to_bytes("dot") for plant in plants}
    assert figure != so.draw(supervisor).to_bytes("dot")
