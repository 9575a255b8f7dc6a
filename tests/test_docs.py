"""The manual's examples run, and give what it shows. `make docs` checks its links."""

import json
import re
import shutil
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from processes import BDMST, MPIEXEC, run
from readings import read

ROOT = Path(__file__).parents[1]
PAGES = {page.stem: page.read_text("utf-8") for page in sorted((ROOT / "docs").glob("*.md"))}


@pytest.fixture
def beside_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["concepts", "python", "networks", "encodings", "evolve"])
def test_python_examples_print_what_their_comments_say(beside_examples, capsys, name):
    code = "".join(re.findall(r"```python\n(.*?)```", PAGES[name], re.DOTALL))
    exec(code, {})
    promised = re.findall(r"^print\(.*  # (.*)", code, re.MULTILINE)
    assert promised and set(promised) <= set(capsys.readouterr().out.splitlines())


@pytest.mark.parametrize(
    ("name", "count", "files"),
    [
        ("usage", 2, ["tree.png"]),
        ("certificates", 2, ["proof.zip"]),
        ("networks", 4, ["gateways.png", "network.png", "network.geojson"]),
    ],
)
def test_commands_print_what_their_page_shows(beside_examples, command, name, count, files):
    steps = re.findall(r"```sh\nbdmst (.*?)```\n```\n(.*?)```", PAGES[name], re.DOTALL)
    assert len(steps) == count
    shutil.copytree("examples/valley", ".", dirs_exist_ok=True)
    for arguments, shown in steps:
        status, printed, error = command(*arguments.replace("\\\n", "").split())
        assert (status, error) == (2, shown) or (status == 0 and shown in printed)
    assert all(Path(file).exists() for file in files)


def test_a_dry_run_prints_what_its_page_shows(tmp_path):
    shown = re.search(r"```\n(Grid main.*?)```", PAGES["study"], re.DOTALL)[1]
    printed = run([*BDMST, "study", "-n", "--cores", 2], tmp_path).stdout
    assert printed == shown if MPIEXEC else printed.startswith(shown.partition("Launches")[0])


def test_a_plain_run_has_just_the_json_fields_that_are_said_to_be_always_there(command):
    table = PAGES["usage"].partition("always there:")[2].partition("The other fields")[0]
    listed = re.findall(r"`(\w+)`", "".join(re.findall(r"^\|(.*?)\|", table, re.MULTILINE)))
    assert set(json.loads(command("solve", "estein20-1", "-k", 4, "--json")[1])) == set(listed)


def test_the_tutorial_runs_and_shows_what_is_stored_in_it():
    notebook = nbformat.read(ROOT / "docs/tutorial.ipynb", as_version=4)
    stored = outputs_without_times(notebook)
    NotebookClient(notebook).execute()
    assert outputs_without_times(notebook) == stored
    assert "gap 0.0%" in "".join(stored) and json.dumps(notebook).count("iVBORw0KGgo") == 3


def outputs_without_times(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    shown = [output for output in outputs if output.get("name") != "stderr"]
    texts = [output.get("text") or output["data"]["text/plain"] for output in shown]
    return [re.sub(r"[\d.]+ s$", "", text, flags=re.MULTILINE) for text in texts]


INPUT_EXAMPLES = re.findall(r"^```\w+\n(.*?)```", PAGES["input"], re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("example", INPUT_EXAMPLES, ids=lambda example: example[:20])
def test_each_example_of_a_format_is_read_without_a_note(write, example):
    instance, notes = read(write(example))
    assert notes == ""
    if "Oslo" in example:
        assert instance.points[0] == pytest.approx([59.91, 10.75])
    elif "18" in example:
        assert instance.dense().tolist() == [[0, 18], [18, 0]]
    else:
        assert instance.points.shape == (1, 2)
