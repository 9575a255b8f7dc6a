"""Uses what release 0.2.0 (commit 2835f3e) added, as a program would. None of this may change."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from processes import study
from readings import read
from suggestions import keywords

import bdmst
from bdmst import encoding

CITIES = Path(__file__).parents[2] / "examples/cities.csv"
NETWORK = ("--root", "Prague", "--root", "Paris", "--hops", 4, "--max-degree", 3)
SWEEP_COLUMNS = ["weight", "mst", "above_mst", "lower_bound", "gap", "optimal", "seconds"]
ENCODINGS = (
    "node-depth node-depth-pruefer node-depth-pao node-depth-cao netdir edge-sets "
    "edge-sets-heuristic pruefer blob determinant netkeys lnb lnb-links"
)
OWN_ENCODING = """
from bdmst.encoding import Encoding

class Star(Encoding):
    max_nodes = 50

    def draw(self, random):
        return int(random.integers(self.instance.n))

    def decode(self, hub):
        return [(hub, node) for node in range(self.n) if node != hub]

    def mutate(self, hub, random):
        return self.draw(random)
"""
SETTINGS = {
    "instances": ["estein100-3"],
    "bounds": [10, 15],
    "runs": 2,
    "launcher": "auto",
    "slurm": {"account": None, "partition": None, "batch_seconds": 60},
    "verdicts": {"runs": 2, "reading_runs": 1, "readings": {"pao-only": {"cao_share": 0}}},
    "rivals": {
        "algorithms": ["eanr", "jr-pea", "cbtc", "gruber-vns"],
        "runs": 1,
        "runs_above_250_nodes": 1,
        "most_nodes": {"gruber-vns": 500},
    },
    "encodings": {
        "names": ["node-depth", "netkeys", "two-levels"],
        "sampling": {
            "sizes": [8, 120],
            "instances": 2,
            "trees": 30,
            "walk_nodes": 8,
            "population": 5,
            "iterations": 20,
        },
        "evaluations_per_node": 60,
        "runs": 1,
        "runs_above_100_nodes": 1,
    },
    "records": {
        "threads": 1,
        "seconds": 0.3,
        "seconds_per_node": 0.06,
        "curve_share": 0.25,
        "bound_seconds": 5,
        "prove_up_to_nodes": 0,
        "minizinc": None,
    },
}


def test_roots_hops_and_caps_on_the_command_line(command):
    options = ("--algorithm", "exact", "--json", "-o", "net.geojson")
    status, printed, _ = command("solve", CITIES, *NETWORK, *options)
    answer = json.loads(printed)
    assert (status, answer["k"], answer["optimal"]) == (0, None, True)
    assert [answer["nodes"][root] for root in answer["roots"]] == ["Prague", "Paris"]
    assert [answer[name] for name in ("hops", "depth", "max_degree", "degree")] == [4, 4, 3, 3]
    assert sum(answer["edge_weights"]) == pytest.approx(13638.79242)
    assert set(answer["reading"]) >= {"columns", "ignored", "notes"}
    checked = command("check", CITIES, "net.geojson", *NETWORK)
    assert checked[:2] == (0, "valid: weight 13638.79242, hops 4, degree 3\n")
    assert command("check", CITIES, "net.geojson", *NETWORK, "--hops", 3)[0] == 1
    assert command("solve", CITIES, *NETWORK, "--hops", 2)[0] == 2


def test_the_sweep_command(command):
    options = ("--bound", "--bound-time-limit", 5, "--json", "-o", "curve.csv", "--plot", "c.png")
    status, printed, _ = command("sweep", "estein10-1", "-k", "2..3,5", *options)
    assert (status, [step["k"] for step in json.loads(printed)]) == (0, [2, 3, 5])
    assert list(pd.read_csv("curve.csv")) == ["k", *SWEEP_COLUMNS] and Path("c.png").exists()


@pytest.mark.parametrize("hides_extra", [False, True])
def test_what_it_read_right_keeps_its_fingerprint(request, hides_extra):
    if hides_extra:
        request.getfixturevalue("without_gis")
    here = Path(__file__).parent
    rows = pd.read_csv(here / "fingerprints-0.2.csv", keep_default_na=False)
    assert len(rows) > 30
    for file, flags, fingerprint in rows.to_numpy():
        instance, _ = read(here.parent / "formats/cases" / file, **keywords(flags))
        assert instance.fingerprint == fingerprint, file


def test_the_reading_options(command, write):
    links = write("a;b;0\nb;c;1,5\nc;b;2,5\na;c;4\n")
    options = ("--no-header", "--format", "edges", "--zero", "missing", "--asymmetric", "mean")
    printed = command("solve", links, "-k", 2, *options, "--decimal", ",", "--json")[1]
    assert json.loads(printed)["weight"] == 6
    instance = bdmst.load(
        links, header=False, zero="edge", asymmetric="max", decimal=",", sheet=None
    )
    assert bdmst.solve(instance, 2).weight == 2.5 and instance.origin.notes == ()
    points = bdmst.load(write("p,q,r\n0,0,7\n3,4,8\n"), columns="x=p,y=2,name=none")
    assert (points.dense()[0, 1], points.origin.ignored) == (5, ("r",))


def test_the_functions(tmp_path):
    parts = bdmst.Instance.from_edges(
        5, [(0, 1), (1, 2), (0, 2), (3, 4)], [1, 1, 5, 2], labels="abcde", disconnected=True
    )
    seen = []
    start = np.array([(0, 1), (0, 2), (3, 4)])
    result = bdmst.solve(
        parts, roots=["a", "e"], hops=2, max_degree=2, start=start, progress=seen.append
    )
    assert (result.weight, result.depth, result.degree, result.k) == (4, 2, 2, None)
    assert result.edges == [(0, 1), (1, 2), (3, 4)] and result.time_note is None
    assert (result.limits.roots, result.limits.hops, result.limits.max_degree) == ((0, 4), 2, 2)
    assert result.to_networkx().nodes["c"] == {"root": "a", "hops": 2}
    assert (seen[-1].stage, seen[-1].finished, seen[-1].total) == ("search", 1, 1)

    curve = bdmst.sweep(parts, roots=["a", "e"], hops=range(3))
    assert isinstance(curve, bdmst.Sweep) and [step.weight for step in curve] == [8, 4]
    assert (curve.floor, curve.swept, len(curve.notes), curve.interrupted) == (4, "hops", 1, False)
    assert list(curve.rows()[0]) == ["hops", *SWEEP_COLUMNS]
    curve.plot(path=tmp_path / "curve.svg")
    assert (tmp_path / "curve.svg").exists()


def test_the_encodings(command, monkeypatch, write):
    assert set(ENCODINGS.split()) <= set(encoding.encoding_names())
    blob, random = (
        encoding.encoding_named("blob", bdmst.load("estein10-1")),
        np.random.default_rng(1),
    )
    assert blob.decode(blob.mutate(blob.draw(random), random)).shape == (9, 2)

    monkeypatch.setenv("BDMST_ENCODINGS", str(write(OWN_ENCODING, "my_star.py").parent))
    options = ("--algorithm", "ea-my-star", "--set", "evaluations=200", "--json")
    answer = json.loads(command("solve", "estein10-1", "-k", 2, *options)[1])
    assert answer["weight"] == pytest.approx(bdmst.load("estein10-1").dense().sum(axis=1).min())


@pytest.mark.whole_study
def test_the_targets_keep_their_files_columns_and_figures(tmp_path, command, monkeypatch):
    """These targets are slow, so this one study also checks what they compute."""
    monkeypatch.setenv("BDMST_ENCODINGS", str(CITIES.with_name("encodings")))
    results = tmp_path / "results"
    study(tmp_path, SETTINGS, "partial")
    assert "2 (2 missing)" in (results / "partial/summary.md").read_text()
    study(tmp_path, SETTINGS, "all", "verdicts", "rivals", "encodings", "records")
    for line in Path(__file__).with_name("columns-0.2.txt").read_text().splitlines():
        name, columns = line.split()
        assert list(pd.read_csv(results / name)) == columns.split(","), name

    assert "Measured on 2 runs a job" in (results / "verdicts.md").read_text()
    assert pd.read_csv(results / "verdicts.csv")["reading"].nunique() == 6
    assert pd.read_csv(results / "rivals.csv")["best_published"].tolist()[:2] == [9.43, 7.93]
    assert pd.read_csv(results / "constructions.csv")["deviation_percent"].abs().max() < 0.1
    assert pd.read_csv(results / "gruber.csv")["best_published"].tolist() == [7.904]
    traces = "instance,n,algorithm,run,evaluations,seconds,weight"
    assert list(pd.read_csv(results / "rivals-traces.csv")) == traces.split(",")
    optimum = 7.904796848221  # proven in results/reference/records.csv
    [best] = pd.read_csv(results / "records.csv").itertuples()
    assert 0.99 * optimum < best.lower_bound <= optimum + 1e-12 and optimum <= best.weight + 1e-9
    optima = pd.read_csv(results / "optima.csv")
    assert optima["k"].tolist() == [10, 15] and (results / "trees/estein100-3-k15.csv").exists()
    assert (results / "records.md").read_text().count("not run: no such file") == 5
    checked = command("check", "estein100-3", results / "trees/estein100-3.csv", "-k", 10)
    assert f"valid: weight {best.weight:.10g}" in checked[1]
    assert_a_researchers_encoding_joins_every_measurement(results)


def assert_a_researchers_encoding_joins_every_measurement(results):
    tables = {path.stem: pd.read_csv(path) for path in results.glob("encodings*.csv")}
    for name in ("encodings", "encodings-bias", "encodings-locality"):
        assert set(tables[name]["encoding"]) == set(SETTINGS["encodings"]["names"])
    assert tables["encodings-locality"]["n"].tolist() == [8, 120, 8, 120, 8]
    performance = tables["encodings"].set_index("encoding")
    assert (performance["evaluations"] == 6000).all()
    assert performance.loc["two-levels", "feasible_percent"] == 100
    for name in ("encodings", "encodings-walks", "encodings-locality"):
        assert (results / f"{name}.png").stat().st_size > 500


@pytest.mark.parametrize("header", [0, 1])
def test_header_may_be_a_number(write, header):
    assert bdmst.load(write("x,y\n0,0\n3,4\n"), header=header).dense()[0, 1] == 5
