"""Random points and graphs in random dialects: the true instance, or else a named doubt."""

import random
from collections import Counter

import numpy as np
from readings import read

import bdmst

SEEDS = range(1500)
# None leaves a table without a header.
HEADINGS = {
    "plane": [("x", "y"), ("XCOORD.", "YCOORD."), ("site_x", "site_y"), ("foo", "bar"), None],
    "earth": [("lat", "lon"), ("stop_lat", "stop_lon"), ("Latitude N", "Longitude E"), ("φ", "λ")],
    "graph": [
        *(("source", "target", "weight"), ("FromNode", "ToNode", "LengthKm")),
        *(("from", "to", "delay"), ("one", "other", "price"), None),
    ],
}
SPARE = {
    "Id": lambda draw, row: row,
    "code": lambda draw, row: 100 + 7 * row,
    "population": lambda draw, row: draw.randrange(10**5),
    "share": lambda draw, row: round(draw.random(), 4),
    "note": lambda draw, row: draw.choice(["ok", "shut", "new"]),
    "open time": lambda draw, row: draw.randrange(24),
}


def random_truth(draw, kind):
    """Return a random instance and the rows that describe it."""
    n = draw.randint(6, 14)
    if kind == "graph":
        names = draw.choice([[f"v{i}" for i in range(n)], range(n), range(10, 10 * n + 1, 10)])
        pairs = {(draw.randrange(b), b) for b in [*range(1, n), *draw.choices(range(1, n), k=n)]}
        scale = draw.choice([1, 0.25])
        rows = [(names[a], names[b], scale * draw.randint(1, 99)) for a, b in sorted(pairs)]
        return bdmst.Instance.from_edges(n, sorted(pairs), [row[2] for row in rows]), rows
    digits, reach = (4, 80) if kind == "earth" else draw.choice([(None, 500), (4, 1), (2, 500)])
    rows = [[round(draw.uniform(-reach, reach), digits) for _ in "xy"] for _ in range(n)]
    return bdmst.Instance.from_points(rows, "haversine" if kind == "earth" else "euclidean"), rows


def with_spare_columns(draw, headings, rows):
    """Add unrelated columns, but no fractions without a header, where they pass for coordinates."""
    columns = [
        [heading, *column]
        for heading, column in zip(headings or "abc", zip(*rows, strict=True), strict=False)
    ]
    names = [name for name in SPARE if headings or name != "share"]
    for name in draw.sample(names, draw.randint(0, 3)):
        cells = [SPARE[name](draw, row) for row in range(len(rows))]
        columns.insert(draw.choice([0, len(columns)]), [name, *cells])
    return list(zip(*columns, strict=True))[0 if headings else 1 :]


def in_random_dialect(draw, rows, counts):
    separator = draw.choice([",", ";", "\t", "|", " ", "   "])
    has_commas, is_quoted = separator == ";" and draw.random() < 0.5, draw.random() < 0.2

    def text(value):
        if isinstance(value, str):
            return f'"{value}"' if is_quoted else value
        return str(value).replace(".", ",") if has_commas else str(value)

    lines = [separator.join(map(text, row)) for row in [*counts, *rows]]
    preamble = draw.choice([[], [], ["# made at random"], ["Survey of sites", ""]])
    ending = draw.choice(["\n", "\r\n"])
    return ending.join([*preamble, *lines, ""]).encode(
        draw.choice(["utf-8", "utf-8-sig", "utf-16"])
    )


def random_case(seed):
    draw = random.Random(seed)
    kind = draw.choice(list(HEADINGS))
    truth, rows = random_truth(draw, kind)
    headings, counts = draw.choice(HEADINGS[kind]), []
    if headings is None:
        sizes = [truth.n, len(rows)] if kind == "graph" else [truth.n]
        counts = draw.choice([[], [], [sizes], [[*sizes, 5]], [[size] for size in sizes]])
    return truth, in_random_dialect(draw, with_spare_columns(draw, headings, rows), counts)


def weights_by_node(instance):
    """Return each node's weights in a form that does not depend on the order of the nodes."""
    return sorted(np.sort(instance.dense()).tolist())


def outcome(path, truth):
    try:
        instance, notes = read(path)
    except bdmst.InputError:
        return "refused"
    if weights_by_node(instance) == weights_by_node(truth):
        return "true"
    return "doubted" if "--" in notes else "silently wrong"


def test_no_dialect_gives_another_answer_in_silence(write):
    outcomes = {}
    for seed in SEEDS:
        truth, content = random_case(seed)
        outcomes[seed] = outcome(write(content), truth)
    assert [seed for seed, result in outcomes.items() if result == "silently wrong"] == []
    # Refusing more files must not be a way to pass.
    assert Counter(outcomes.values())["true"] >= 1000
