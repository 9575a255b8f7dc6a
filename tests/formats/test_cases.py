"""One small input for each kind of reading fault. expected.csv says what each requires."""

import csv
import re
import runpy
import shlex
from pathlib import Path

import pytest
from readings import read, size_and_weight

import bdmst
from bdmst.formats.reading.trees import read_tree
from bdmst.problem.tree import measure_tree

CASES = Path(__file__).with_name("cases")
ROWS = list(csv.DictReader((CASES / "expected.csv").read_text().splitlines()))


def options_in(words):
    """Return the keywords of `load` for flags such as ["--zero", "missing"] or ["--header"]."""
    if words in (["--header"], ["--no-header"]):
        return {"header": words == ["--header"]}
    return {flag[2:]: value for flag, value in zip(words[::2], words[1::2], strict=True)}


def offered_options(notes):
    flags = re.findall(r"--(?:no-)?header|--[a-z]+ [^ ;)]+", notes)
    keywords = re.findall(r'(format)="(\w+)"', notes)
    return [*(options_in(flag.split()) for flag in flags), *({k: v} for k, v in keywords)]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']} {row['flags']}".strip())
def test_each_case_meets_its_requirement(row):
    path, options = CASES / row["file"], options_in(shlex.split(row["flags"]))
    source = runpy.run_path(str(path))["source"] if path.suffix == ".py" else path
    if row["required"] == "refuse":
        with pytest.raises(bdmst.InputError, match=r"line 1\b"):
            read(source, **options)
        return
    expected = pytest.approx((int(row["n"]), float(row["mst_weight"])), abs=1e-6)
    instance, notes = read(source, **options)
    if row["required"] == "check":
        edges = read_tree(CASES / row["file"].replace(".points", ".tree"), instance)
        assert (instance.n, measure_tree(instance, edges).weight) == expected
    elif row["required"] == "read" or size_and_weight(instance) == expected:
        assert size_and_weight(instance) == expected
    elif row["file"] == "name-case.csv":
        assert "'Ash' and 'ASH' differ only in case" in notes
    else:
        settled = [read(source, **each) for each in offered_options(notes)]
        assert [said for each, said in settled if size_and_weight(each) == expected] == [""]
