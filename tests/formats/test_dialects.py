"""Random points and graphs in random dialects: the true instance, or else a named doubt."""

import json
import random
from collections import Counter
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest
from suggestions import attempt, broken_promises

import bdmst

SEEDS = range(600)
# None leaves a table without a header.
HEADINGS = {
    "plane": [("x", "y"), ("XCOORD.", "YCOORD."), ("site_x", "site_y"), ("foo", "bar"), None],
    "earth": [("lat", "lon"), ("stop_lat", "stop_lon"), ("Latitude N", "Longitude E"), ("φ", "λ")],
    "graph": [
        *(("source", "target", "weight"), ("FromNode", "ToNode", "LengthKm")),
        *(("from", "to", "delay"), ("one", "other", "price"), None),
    ],
}
ROLES = {"plane": ("x", "y"), "earth": ("lat", "lon"), "graph": ("source", "target", "weight")}
SPARE = {
    "Id": lambda draw, row: row,
    "code": lambda draw, row: 100 + 7 * row,
    "population": lambda draw, row: draw.randrange(10**5),
    "share": lambda draw, row: round(draw.random(), 4),
    "note": lambda draw, row: draw.choice(["ok", "shut", "new"]),
    "open time": lambda draw, row: draw.randrange(24),
    "remark": lambda draw, row: draw.choice(["new", None]),
    "tags": lambda draw, row: draw.choice(["mast;roof", "a;b;c", "mast;roof;new"]),
    "curve": lambda draw, row: f"1 2.5;3 {draw.randrange(9)};5 6.5",
    "bands": lambda draw, row: f"2|5|{draw.randrange(60)}",
    "owner": lambda draw, row: draw.choice(["Ash, Bay", "Elm,Fir"]),
}
SPELLINGS = [
    *[str] * 4,
    "{:.18e}".format,
    "{:+}".format,
    lambda value: f"{value:.17E}".replace("E", "D"),
    lambda value: str(value).replace("-", "\u2212"),
    lambda value: str(float(value)).replace("0.", ".", abs(value) < 1),
]
SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", "|": "bar", " ": "space", "   ": "space"}


class Case(NamedTuple):
    truth: bdmst.Instance
    content: bytes
    options: dict
    """Options that describe the file truly."""


def random_truth(draw, kind):
    """Return a random instance and the rows that describe it."""
    n = draw.randint(6, 14)
    if kind == "graph":
        names = draw.choice([[f"v{i}" for i in range(n)], range(n), range(10, 10 * n + 1, 10)])
        pairs = {(draw.randrange(b), b) for b in [*range(1, n), *draw.choices(range(1, n), k=n)]}
        scale = draw.choice([1, 0.25])
        rows = [[names[a], names[b], scale * draw.randint(1, 99)] for a, b in sorted(pairs)]
        return bdmst.Instance.from_edges(n, sorted(pairs), [row[2] for row in rows]), rows
    digits, reach = (4, 80) if kind == "earth" else draw.choice([(None, 500), (4, 1), (2, 500)])
    rows = [[round(draw.uniform(-reach, reach), digits) for _ in "xy"] for _ in range(n)]
    return bdmst.Instance.from_points(rows, "haversine" if kind == "earth" else "euclidean"), rows


def with_spare_columns(draw, headings, rows):
    """Return the columns by heading, with unrelated ones before and after.

    Without a header these hold no fractions, which would pass for coordinates.
    """
    columns = dict(zip(headings or "abc", zip(*rows, strict=True), strict=False))
    names = [name for name in SPARE if headings or name != "share"]
    for name in draw.sample(names, draw.randint(0, 3)):
        spare = {name: [SPARE[name](draw, row) for row in range(len(rows))]}
        columns = draw.choice([columns | spare, spare | columns])
    return columns


def as_text(draw, columns, used, has_header, counts):
    """Write a table in a random dialect, and return it with the options that describe it."""
    separator, spell = draw.choice(list(SEPARATORS)), draw.choice(SPELLINGS)
    has_commas, is_quoted = separator == ";" and draw.random() < 0.5, draw.random() < 0.2
    blank = draw.choice(["NA", "-", *[""] * 3 * (separator.strip(" ") != "")])

    def text(value, is_spelt=False):
        if isinstance(value, str):
            return f'"{value}"' if is_quoted or separator[0] in value else value
        number = blank if value is None else (spell if is_spelt else str)(value)
        return number.replace(".", ",") if has_commas else number

    # Where spaces separate cells, headings of several words are left bare on purpose.
    header = [name if separator[0] == " " and not is_quoted else text(name) for name in columns]
    spelt = used[-1:] if len(used) == 3 and draw.random() < 0.7 else used
    cells = [[text(value, name in spelt) for value in columns[name]] for name in columns]
    rows = [*[header] * has_header, *zip(*cells, strict=True)]
    preamble = draw.choice([[], [], ["# made at random"], ["Survey of sites", ""]])
    lines = [draw.choice([separator, " "]).join(map(str, row)) for row in counts]
    content = draw.choice(["\n", "\r\n"]).join([*preamble, *lines, *map(separator.join, rows), ""])
    options = {"decimal": "," if has_commas else "."}
    if "Survey of sites" not in preamble:
        options["header"] = bool(has_header or counts)
    if not has_header:  # Nothing else may tell which of two characters ends a cell.
        options["separator"] = SEPARATORS[separator]
    return content.encode(draw.choice(["utf-8", "utf-8-sig", "utf-16"])), options


def as_json(draw, columns):
    """Write a table in one of JSON's shapes, at a random depth among unrelated fields."""
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    value = draw.choice(
        [
            [dict(zip(columns, row, strict=True)) for row in rows],
            {name: dict(enumerate(cells)) for name, cells in columns.items()},
            {"columns": list(columns), "data": rows},
            columns,
        ]
    )
    for key in draw.sample(["result", "JSON", "page", "rows"], draw.randint(0, 3)):
        others = {
            "seq": 7,
            "meta": {"by": "us", "tags": ["a"]},
            "units": [{"of": "all", "is": "m"}],
        }
        value = dict(draw.sample([*others.items()], draw.randint(0, 3))) | {key: value}
        value = [value] if draw.random() < 0.2 else value
    return json.dumps(value).encode()


@cache
def random_case(seed):
    draw = random.Random(seed)
    kind = draw.choice(list(HEADINGS))
    truth, rows = random_truth(draw, kind)
    headings, counts = draw.choice(HEADINGS[kind]), []
    has_unplaced = kind != "graph" and draw.random() < 0.2
    for _ in range(has_unplaced * draw.randint(1, 2)):
        rows.insert(draw.choice([0, 3, len(rows)]), [None, None])
    if headings is None and not has_unplaced:
        sizes = [truth.n, len(rows)] if kind == "graph" else [truth.n]
        counts = draw.choice([[], [], [sizes], [[*sizes, 5]], [[size] for size in sizes]])
    columns, used = (
        with_spare_columns(draw, headings, rows),
        list(headings or "abc")[: len(rows[0])],
    )
    if headings and draw.random() < 0.2:
        content, options, keys = as_json(draw, columns), {}, used
    else:
        content, options = as_text(draw, columns, used, bool(headings), counts)
        numbers = [list(columns).index(name) + 1 for name in used]
        is_splittable = headings and not any(" " in name for name in columns)
        keys = draw.choice([used, numbers]) if is_splittable else numbers
    options["columns"] = dict(zip(ROLES[kind], keys, strict=True))
    return Case(truth, content, options | {"drop_unplaced": has_unplaced})


def is_true(instance, case):
    """Compare each node's weights, in a form that does not depend on the order of the nodes."""
    if instance is None:
        return False
    return sorted(np.sort(instance.dense()).tolist()) == sorted(
        np.sort(case.truth.dense()).tolist()
    )


def outcome(path, case):
    instance, notes = attempt(path, {})
    if instance is None or is_true(instance, case):
        return "true" if instance else "refused"
    return "doubted" if "--" in " ".join(notes) else "silently wrong"


@pytest.fixture
def cases(write):
    return ((seed, random_case(seed), write(random_case(seed).content)) for seed in SEEDS)


def test_no_dialect_gives_another_answer_in_silence(cases):
    outcomes = {seed: outcome(path, case) for seed, case, path in cases}
    assert [seed for seed, result in outcomes.items() if result == "silently wrong"] == []
    # Refusing more files must not be a way to pass.
    assert Counter(outcomes.values())["true"] >= 350


def test_true_options_give_the_true_instance_every_time(cases):
    read = {seed: is_true(attempt(path, case.options).instance, case) for seed, case, path in cases}
    assert [seed for seed in read if not read[seed]] == []


def test_each_suggested_option_gives_the_promised_reading(cases):
    assert {seed: each for seed, _, path in cases if (each := broken_promises(path, {}))} == {}
