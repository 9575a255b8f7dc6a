"""The report's first page, rendered as Snakemake renders it, for studies with different items."""

import re
from types import SimpleNamespace

import pytest
from docutils.core import publish_parts
from jinja2 import Environment

from bdmst.study.launching.command import workflow_folder

MAIN = ["table1.html", "figure8.png", "table2.html", "figure9.png", "claims.html"]
COMPARISON = ["compare.html", "compare-gaps.png", "compare-shares.png"]


@pytest.mark.parametrize(
    ("items", "links"),
    [
        (["summary.html", "figure9-instance1.png", *MAIN], MAIN),
        ([*MAIN, "verdicts.html"], [*MAIN, "verdicts.html"]),
        (["figure9-instance2.png", "figure9-instance1.png"], ["figure9-instance1.png"]),
        (["rivals.html"], []),
        (COMPARISON, COMPARISON),
        ([*COMPARISON, *MAIN], [*MAIN, *COMPARISON]),
    ],
)
def test_the_first_page_links_in_order_to_the_items_that_exist(items, links):
    source = (workflow_folder() / "workflow/report/overview.rst").read_text("utf-8")
    template = Environment(trim_blocks=True, lstrip_blocks=True).from_string(source)
    text = template.render(files=[SimpleNamespace(target=name) for name in items])
    targets = "".join(f"\n.. _{name}: item:{name}" for name in items)
    page = publish_parts(f"{text}\n{targets}", writer="html", settings_overrides={"halt_level": 2})
    assert re.findall(r'href="item:(.*?)"', page["html_body"]) == links
    assert ("docs/findings.md" in page["html_body"]) == (items != COMPARISON)
