import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_python_examples_run(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    usage = (ROOT / "docs/usage.md").read_text(encoding="utf-8")
    for example in re.findall(r"```python\n(.*?)```", usage, re.DOTALL):
        exec(example, {})
    printed = capsys.readouterr().out
    assert printed.startswith("14606.50") and "(0, 1, 2, 3, 4) (0, 1, 2, 2, 1)" in printed
