import json
import re
import shutil
from pathlib import Path

import pytest
from readings import read

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_python_examples_run(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    names = "usage", "networks", "encodings"
    pages = "".join((ROOT / f"docs/{name}.md").read_text("utf-8") for name in names)
    for example in re.findall(r"```python\n(.*?)```", pages, re.DOTALL):
        exec(example, {})
    printed = capsys.readouterr().out
    assert printed.startswith("14606.50") and "(0, 1, 2, 3, 4) (0, 1, 2, 2, 1)" in printed
    assert "[14465, 13472, 12957]" in printed and "13 (8,) (9, 2)" in printed


def test_the_worked_example_prints_what_its_page_shows(command):
    shutil.copytree(ROOT / "examples", "examples")
    page = (ROOT / "docs/networks.md").read_text("utf-8").replace("\\\n", "")
    steps = re.findall(r"```sh\nbdmst (.*?)```\n```\n(.*?)```", page, re.DOTALL)
    assert len(steps) == 3
    for arguments, shown in steps:
        status, printed, _ = command(*arguments.split())
        assert status == 0 and shown in printed
    assert Path("hops.png").exists() and Path("network.png").exists()
    features = json.loads(Path("network.geojson").read_text("utf-8"))["features"]
    places = [feature["properties"] for feature in features[:40]]
    assert {place["name"] for place in places if place["hops"] == 0} == {"Prague", "Paris"}
    assert len(features) == 40 + 38


INPUT_EXAMPLES = re.findall(
    r"^```\w+\n(.*?)```", (ROOT / "docs/input.md").read_text("utf-8"), re.S | re.M
)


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
