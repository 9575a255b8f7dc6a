"""Compiles tables with the engine that each file names. `.ci/run` installs the engines."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from plans import plan
from processes import run

from bdmst.study.reporting import rivals, table2
from bdmst.study.reporting.tables import Column, Table

REFERENCE = Path(__file__).parents[2] / "results/reference"
pytestmark = pytest.mark.skipif(
    not all(map(shutil.which, ["pdflatex", "lualatex", "pdftotext"])), reason="needs TeX"
)


def typeset(path):
    """The text of the pages."""
    engine = path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("% !TeX program = ")
    done = run([engine, "-halt-on-error", path.name], path.parent, errors="replace", input="")
    assert done.returncode == 0, done.stdout
    log = path.with_suffix(".log").read_text(errors="replace")
    assert [mark for mark in ("Overfull", "too large", "Missing character") if mark in log] == []
    return run(["pdftotext", "-layout", path.with_suffix(".pdf"), "-"]).stdout


def table_of(names, folder):
    Table("Names", pd.DataFrame({"name": names}), [Column("name", "Name")]).write(folder / "names")
    return folder / "names.tex"


def test_a_long_table_breaks_across_pages_with_every_row(tmp_path):
    rivals.write_table(plan(), REFERENCE / "rivals-runs.csv", tmp_path / "rivals")
    text = typeset(tmp_path / "rivals.tex")
    assert text.count(" jr-esea ") == 25 and text.count("Algorithm") == text.count("\f") > 1


def test_the_comparison_compiles_with_all_its_tables(tmp_path):
    text = typeset(Path(shutil.copy(REFERENCE / "compare.tex", tmp_path)))
    assert "Friedman" in text and text.count("estein1000-5") == 4


def test_table_2_compiles_alone_and_inside_a_paper(tmp_path):
    table2.write(plan(), REFERENCE / "runs.csv", tmp_path / "table2")
    assert "8,862,240" in typeset(tmp_path / "table2.tex")
    (paper := tmp_path / "paper.tex").write_text(
        "% !TeX program = pdflatex\n"
        r"\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}"
        r"\begin{document}Before \input{table2} after\end{document}"
    )
    text = typeset(paper)
    assert "8,862,240" in text and "after" in text


def test_names_stay_text(tmp_path):
    names = [r"a_b&c%d#e$f{g}~^\input", "[x]*<y>|", "Zürich--Nord", "data/" + "sub-folder/" * 30]
    text = typeset(table_of(names * 10, tmp_path))
    assert [text.count(name) for name in names[:3]] == [10, 10, 10]


def test_names_in_other_scripts_compile(tmp_path):
    names = ["Łódź", "Москва", "Αθήνα", "東京", "서울"]
    text = typeset(table_of([*names, "القاهرة", "दिल्ली", "กรุงเทพ"], tmp_path))
    assert [name for name in names if name not in text] == []
