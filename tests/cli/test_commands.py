import csv
import json
import signal
import subprocess

import networkx as nx
import pytest
from processes import BDMST

NAMES = ["=1+1", "$x^2$", "<b>&", 'say "hi", ok', "Zürich", "#7", "from"]


@pytest.fixture
def bdmst(command, tmp_path):
    with (tmp_path / "sites.csv").open("w", encoding="utf-8") as file:
        rows = [(name, index, index**2 % 5) for index, name in enumerate(NAMES)]
        csv.writer(file).writerows([("name", "x", "y"), *rows])
    return command


def test_json_has_the_promised_fields(bdmst):
    status, out, _ = bdmst(
        *[
            "solve",
            "estein20-1",
            "-k",
            "5",
            "--algorithm",
            "eanr",
            "--runs",
            "2",
            "--bound",
            "--json",
        ]
    )
    result = json.loads(out)
    assert (status, result["algorithm"], result["seed"], len(result["edges"])) == (0, "eanr", 1, 19)
    assert result["lower_bound"] <= result["weight"] == min(r["weight"] for r in result["runs"])
    assert {"weight", "evaluations", "seconds", "stop_reason"} <= set(result["runs"][1])
    assert result["diameter"] <= 5 and isinstance(result["optimal"], bool)


@pytest.mark.parametrize("name", ["tree.csv", "tree.json", "tree.graphml"])
def test_written_trees_can_be_checked_and_started_from(bdmst, name):
    weight = json.loads(bdmst("solve", "sites.csv", "-k", 3, "-o", name, "--json")[1])["weight"]
    assert bdmst("check", "sites.csv", name, "-k", 3)[:2] == (
        0,
        f"valid: weight {weight:.10g}, diameter 3\n",
    )
    status, out, _ = bdmst("check", "sites.csv", name, "-k", 2)
    assert (status, "invalid: the diameter is 3" in out) == (1, True)
    assert bdmst("solve", "sites.csv", "-k", 4, "--start", name)[0] == 0


def test_names_stay_text(bdmst, tmp_path):
    bdmst("solve", "sites.csv", "-k", 3, "-o", "t.csv", "--plot", "t.svg")
    bdmst("solve", "sites.csv", "-k", 3, "-o", "t.graphml")
    assert "\n'=1+1," in (tmp_path / "t.csv").read_text(encoding="utf-8")
    assert "<!-- $x^2$ -->" in (tmp_path / "t.svg").read_text(encoding="utf-8")
    assert list(nx.read_graphml(tmp_path / "t.graphml")) == NAMES


@pytest.mark.parametrize("first", [0, 1])
def test_check_takes_nodes_numbered_from_0_or_1(bdmst, write, first):
    star = write("".join(f"{first} {first + node}\n" for node in range(1, 10)))
    assert bdmst("check", "estein10-1", star, "-k", 2)[0] == 0


def test_check_ignores_invisible_differences_in_names(bdmst, write):
    places = write("name,x,y\nZürich,0,0\nNew York,3,4\n", "places.csv")
    assert "weight 5," in bdmst("check", places, write("Zu\u0308rich,New\xa0York\n"), "-k", 1)[1]
    assert "weight 5," in bdmst("check", places, write("[[0.0, 1.0]]"), "-k", 1)[1]


def test_a_tree_without_coordinates_is_drawn(bdmst, write, tmp_path):
    edges = write("a b 1\nb c 1\nc d 1\na d 5\n")
    assert bdmst("solve", edges, "-k", 3, "--plot", "t.png")[0] == 0
    assert (tmp_path / "t.png").read_bytes().startswith(b"\x89PNG")


def test_no_tree_is_an_explicit_outcome(bdmst):
    status, out, _ = bdmst(
        *["solve", "estein100-1", "-k", "2", "--algorithm", "eanp", "--set", "patience=2"]
    )
    assert (status, "no run found a tree" in out) == (1, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("estein50-1 -k 1", "k must be at least 2"),
        ("estein50-99 -k 5", "unknown instance"),
        ("estein50-1 -k 5 --algorithm eanx", "did you mean"),
        ("estein50-1 -k 5 --runs 0", "runs must be at least 1"),
        ("estein50-1 -k 5 --time-limit nan", "positive number"),
        ("estein50-1 -k 5 --set efort=2", "did you mean 'effort'"),
        ("estein50-1 -k 5 -o tree.xls", "must end in"),
        ("estein50-1 -k 5 -o nowhere/tree.csv", "not a writable directory"),
        ("estein50-1 -k 5 --start nothing.csv", "nothing.csv: cannot read"),
        ("estein50-1 -k 5 --start sites.csv", "has no node"),
        ("sites.csv -k 5 -o sites.csv", "would destroy the instance"),
        (". -k 5", "cannot read"),
    ],
)
def test_a_mistake_gives_one_line_and_status_2(bdmst, arguments, cause):
    status, out, err = bdmst("solve", *arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize("algorithm", ["anneal", "eanr"])
def test_ctrl_c_gives_the_best_tree_so_far(algorithm):
    effort = {"anneal": "effort=1e6", "eanr": "patience=1000000000000"}[algorithm]
    command = f"solve estein1000-1 -k 25 --json --runs 3 --algorithm {algorithm} --set {effort}"
    with subprocess.Popen(
        [*BDMST, *command.split()],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        assert b"best weight" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=30)
    result = json.loads(out)
    assert (process.returncode, b"Traceback" in err) == (130, False)
    assert [run["stop_reason"] for run in result["runs"]] == ["interrupted"]
    assert result["diameter"] <= 25
