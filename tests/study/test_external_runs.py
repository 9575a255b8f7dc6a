"""Users' functions and programs, well behaved or not, each run as the study would run it."""

import gzip
import json
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import pytest
from launches import launch_command
from plans import plan, recorded
from processes import saved_lines, wait_until

import bdmst
from bdmst.study.external import process
from bdmst.study.external.instance_files import write_instance
from bdmst.study.external.runs import external_run
from bdmst.study.launching.watchdog import packed
from bdmst.study.planning.grids import searches_of
from bdmst.study.running import runner

# On these points, the star around node 0 weighs 10, that around node 1 weighs 8, and the path 6.
POINTS = "name,x,y\n2,0,0\n0,1,0\n3,3,0\n1,6,0\n"
HEAVY_STAR, LIGHT_STAR, PATH = r"0 1\n0 2\n0 3\n", r"1 0\n1 2\n1 3\n", r"0 1\n1 2\n2 3\n"
NO_HURRY, SHORT = 60, 0.5
SUPERVISOR = "bdmst.study.external.supervisor"


@pytest.fixture(autouse=True)
def awkward_folders(tmp_path, monkeypatch):
    (folder := tmp_path / 'it\'s a "$HOME" {k}').mkdir()
    (folder / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder / "scratch"))
    monkeypatch.chdir(folder)
    yield
    process.stop_supervisor()
    assert processes_in(folder) == [] and list(folder.glob("scratch/*")) == []


def processes_in(folder):
    found = [each for each in psutil.process_iter(["cwd"]) if each.info["cwd"] == str(folder)]
    return [each for each in found if each.pid != os.getpid()]


def plan_of(entry, seconds=NO_HURRY, **instance):
    Path("points.csv").write_text(POINTS)
    instances = [{"path": str(Path("points.csv").resolve()), **instance}]
    algorithms = [{"name": "own", "time_limit": seconds, **entry}]
    return plan(instances=instances, bounds=[2], algorithms=algorithms, runs=3)


def script_plan(body, seconds=NO_HURRY, arguments="{tree}", entry=(), **instance):
    (script := Path("my 'solver'")).write_text(f"#!/bin/sh\n{body}\n")
    script.chmod(0o755)
    return plan_of({"command": f'"./{script}" {arguments}', **dict(entry)}, seconds, **instance)


def run_of(planned, number=1):
    return external_run(searches_of(planned, "main")[0], number)


def run_script(*arguments, **options):
    return run_of(script_plan(*arguments, **options))


def run_function(body, seconds=NO_HURRY, entry=(), **instance):
    lines = "".join(f"    {line}\n" for line in body.splitlines())
    Path("my search.py").write_text(f"import os, time, bdmst\ndef search(task):\n{lines}")
    planned = plan_of({"function": "my search.py:search", **dict(entry)}, seconds, **instance)
    return run_of(planned)


def writes(tree):
    return f"printf '{tree}' > \"$1\""


def log_of(run):
    return run["output"]


@pytest.mark.parametrize(
    "tree",
    [
        LIGHT_STAR,
        r"2 1\n2 3\n2 4\n",
        "[[1,0],[1,2],[1,3]]",
        r"source,target,weight\n1,0,0\n1,2,0\n1,3,0",
    ],
)
def test_a_programs_numbers_are_positions_and_we_weigh_the_tree(tree):
    run = run_script(writes(tree))
    assert (run["outcome"], run["weight"], run["stop_reason"]) == ("feasible", 8, "completed")
    assert "output" not in run and run["evaluations"] is None


def test_each_placeholder_is_one_word_and_no_shell_sees_it():
    arguments = (
        "{tree} {instance} {n} -k={k} {roots} {hops} {max_degree} {time_limit} {own} {{k}} * $X"
    )
    entry = {"parameters": {"own": "a b; touch made `id` {k}"}}
    body = 'cat "$2"; shift 2; printf "[%s]" "$@"'
    run = run_script(body, 7, arguments, entry, roots=["3", "2"])
    words = "[4][-k=2][2,0][2][none][7][a b; touch made `id` {k}][{k}][*][$X]"
    assert log_of(run).endswith("4\n0 0\n1 0\n3 0\n6 0\n" + words) and not Path("made").exists()


def test_seeds_differ_between_runs_and_repeat():
    planned = script_plan('echo "$2"', arguments="{tree} {seed}")
    seeds = [int(log_of(run_of(planned, number)).split()[-1]) for number in (1, 2, 1)]
    assert seeds[0] == seeds[2] != seeds[1] and max(seeds) < 2**31


@pytest.mark.parametrize(
    ("body", "outcome", "cause"),
    [
        (writes(PATH), "invalid", "the diameter is 3, more than k = 2"),
        (writes(r"0 1\n1 2\n2 0\n"), "invalid", "no path joins"),
        (writes(r"0 1\n0 2\n0 9\n"), "invalid", "its tree file: line 3: the instance has no node"),
        (writes(r"\000\001\377"), "invalid", "its tree file"),
        (f"{writes(HEAVY_STAR)}; sleep 0.1; {writes(PATH)}", "invalid", "the diameter is 3"),
        ('yes "0 1" > "$1"', "invalid", "its tree file grew past"),
        ("true", "infeasible", "ended without giving a tree"),
        ('mkfifo "$1"', "infeasible", "ended without giving a tree"),
        (f"{writes(LIGHT_STAR)}; echo no licence >&2; exit 3", "failed", "status 3: no licence"),
        ("ulimit -c 0; kill -SEGV $$", "failed", "signal 11 (Segmentation fault)"),
    ],
)
def test_a_programs_fault_is_the_outcome_of_its_run(body, outcome, cause):
    run = run_script(body)
    assert (run["outcome"], run["weight"], run["parents"]) == (outcome, None, None)
    assert cause in run["cause"] and "solver" in log_of(run)


def test_the_runs_of_a_search_share_one_log():
    [search] = searches_of(script_plan('echo "seed $2"', arguments="{tree} {seed}"), "main")
    runner.run([search])
    [log] = {run["log"] for run in recorded(search)}
    assert Path(log).read_text().count("\nseed ") == Path(log).read_text().count("== Run ") == 3


def test_endless_output_is_cut_and_the_program_is_stopped():
    run = run_script("echo first; yes", SHORT)
    assert run["outcome"] == "timeout" and len(log_of(run)) < 70_000
    assert "first\ny\n" in log_of(run) and "bytes left out" in log_of(run)


@pytest.mark.parametrize(
    ("body", "weight"),
    [
        (f"{writes(HEAVY_STAR)}; sleep 100", 10),
        (f"{writes(HEAVY_STAR)}; sleep 0.2; {writes('1 0')}; sleep 100", 10),
        (f"finish() {{ {writes(LIGHT_STAR)}; exit; }}; trap 'finish \"$1\"' TERM; sleep 100", 8),
        (f"trap '' TERM; {writes(HEAVY_STAR)}; sleep 1.4; {writes(LIGHT_STAR)}; sleep 100", 10),
    ],
    ids=["hangs", "is cut short", "answers SIGTERM", "ignores SIGTERM"],
)
def test_a_program_that_has_to_be_stopped_keeps_its_best_tree_in_time(body, weight):
    run = run_script(body, SHORT)
    assert (run["outcome"], run["weight"], run["stop_reason"]) == ("feasible", weight, "time_limit")


def test_children_are_ended_even_if_they_leave_the_session_and_ignore_sigterm():
    children = "trap '' TERM; sleep 100 & (setsid sleep 100 &); (setsid sh -c 'yes' &)"
    assert run_script(f"{children}; {writes(LIGHT_STAR)}")["weight"] == 8
    assert [each.cmdline()[-1] for each in processes_in(Path.cwd())] == [SUPERVISOR]


def test_repeated_signals_do_not_cut_the_clean_up_short():
    order = process.Command(
        100, ["sh", "-c", "touch started; sleep 100"], Path("scratch/a/tree"), 4
    )
    with subprocess.Popen([sys.executable, "-m", SUPERVISOR], stdin=subprocess.PIPE) as supervisor:
        supervisor.stdin.write(pickle.dumps(order))
        supervisor.stdin.flush()
        wait_until(Path("started").exists)
        while supervisor.poll() is None:
            supervisor.terminate()
            time.sleep(0.0005)
    assert processes_in(Path.cwd()) == []


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_study_leaves_no_process_and_saves_no_outcome(number):
    planned = script_plan("trap '' TERM; (setsid sleep 100 &); touch started; sleep 100")
    environment = os.environ | {"TMPDIR": tempfile.tempdir}
    command = launch_command(planned, 1)
    with subprocess.Popen(command, env=environment, start_new_session=True) as study:
        wait_until(Path("started").exists)
        os.killpg(study.pid, number)
    wait_until(lambda: not processes_in(Path.cwd()), seconds=20)
    assert not saved_lines(Path())


@pytest.mark.parametrize(
    "body",
    [
        "return [(1, 0), (1, 2), (1, 3)]",
        "return zip([1, 1, 1], [0, 2, 3])",
        "return bdmst.solve(task.instance, task.k)",
        "yield [(0, 1), (0, 2), (0, 3)]\nreturn {(1, 0), (1, 2), (1, 3)}",
        "yield [(1, 0), (1, 2), (1, 3)]\nyield [(0, 1), (0, 2), (0, 3)]",
        "task.instance.points[:] = 0\nreturn [(1, 0), (1, 2), (1, 3)]",
    ],
)
def test_a_function_returns_or_yields_trees(body):
    run = run_function(body)
    assert (run["outcome"], run["weight"], run["trace"][-1][2]) == ("feasible", 8, 8)


def test_a_function_gets_its_task_and_may_return_a_forest():
    body = "print(vars(task) | {'instance': task.instance.n, 'seed': 0})\nreturn [(0, 1), (2, 3)]"
    entry = {"parameters": {"rate": 2.0, "code": "007"}}
    run = run_function(body, 9, entry, roots=["3", "2"], max_degree=2)
    assert (run["weight"], run["parents"]) == (4, [-1, 0, -1, 2])
    assert log_of(run).endswith(
        "{'instance': 4, 'k': None, 'roots': (2, 0), 'hops': 2, 'max_degree': 2, 'seed': 0, "
        "'time_limit': 9, 'parameters': {'rate': 2.0, 'code': '007'}}\n"
    )


def test_no_run_of_a_function_sees_what_another_did():
    body = (
        "import numpy, random\n"
        "print(hasattr(bdmst, 'mark'), numpy.random.random(), random.random())\n"
        "bdmst.mark = 1"
    )
    first, second = (log_of(run_function(body)).split()[-3:] for _ in range(2))
    assert first[0] == second[0] == "False" and first[1] != second[1] and first[2] != second[2]


def test_what_a_function_leaves_in_open_files_is_written():
    run_function(
        "import atexit, gzip, builtins\n"
        "builtins.kept = open('plain.txt', 'w'), gzip.open('packed.gz', 'wt')\n"
        "for file in kept: file.write('step 1')\n"
        "atexit.register(open, 'at-exit', 'w')"
    )
    assert (
        Path("plain.txt").read_bytes()
        == gzip.decompress(Path("packed.gz").read_bytes())
        == b"step 1"
    )
    assert Path("at-exit").exists()


@pytest.mark.parametrize("marks_package", [True, False])
def test_a_function_may_live_in_a_package(marks_package):
    Path("tools/heuristics").mkdir(parents=True)
    for folder in ("tools", "tools/heuristics") if marks_package else ():
        Path(folder, "__init__.py").touch()
    Path("tools/moves.py").write_text("HUB = 1")
    Path("tools/heuristics/mine.py").write_text(
        "from ..moves import HUB\nimport tools.moves\n"
        "def search(task): return [(HUB, node) for node in (0, 2, 3)]"
    )
    assert run_of(plan_of({"function": "tools/heuristics/mine.py:search"}))["weight"] == 8


def test_users_code_gets_the_environment_from_before_the_launcher_and_one_thread(monkeypatch):
    shell = {
        "PATH": os.environ["PATH"],
        "MINE": "1",
        "OMPI_MCA_btl": "self",
        "MKL_NUM_THREADS": "4",
    }
    of_job = {"SLURM_JOB_ID": "7", "SLURM_NODELIST": "n[1-2]", "PYTHONSAFEPATH": "bdmst"}
    monkeypatch.setenv("BDMST_ENVIRONMENT", packed(shell | of_job))
    monkeypatch.setenv("ANY_LAUNCHERS_VARIABLE", "1")
    seen = dict(line.partition("=")[::2] for line in log_of(run_script("env")).splitlines())
    assert [seen[name] for name in ("MINE", "OMPI_MCA_btl", "MKL_NUM_THREADS", "SLURM_JOB_ID")] == [
        "1",
        "self",
        "1",
        "7",
    ]
    assert not seen.keys() & {"SLURM_NODELIST", "PYTHONSAFEPATH", "ANY_LAUNCHERS_VARIABLE"}


@pytest.mark.parametrize(
    "body",
    ["/bin/echo 1 > /dev/full", "echo 'x: error while loading shared libraries: y'; exit 127"],
)
def test_a_fault_of_the_site_is_no_outcome(body):
    with pytest.raises(OSError, match="failed through no fault of its own"):
        run_script(body)


def test_a_program_that_had_no_room_for_its_tree_has_no_outcome():
    with pytest.raises(OSError, match=r"cannot write in .*scratch"):
        run_script('ln -s /dev/full "$(dirname "$1")/room"')


def test_a_function_needs_no_temporary_folder(monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", "/dev/full")
    assert run_function("return [(1, 0), (1, 2), (1, 3)]")["weight"] == 8


def test_a_function_that_this_host_cannot_import_has_no_outcome():
    Path("mine.py").write_text("open('licence')\ndef search(task): ...")
    Path("licence").touch()
    planned = plan_of({"function": "mine.py:search"})
    Path("licence").unlink()
    with pytest.raises(OSError, match=r"importing mine\.py:search failed on .*FileNotFoundError"):
        run_of(planned)


def test_a_function_that_yields_for_ever_is_stopped_and_its_progress_is_timed():
    run = run_function(
        "yield [(0, 1), (0, 2), (0, 3)]\ntime.sleep(0.25)\n"
        "while True: yield [(1, 0), (1, 2), (1, 3)]",
        SHORT,
    )
    [(_, early, first), (_, late, second)] = run["trace"]
    assert (first, second) == (10, 8) and early < late and 0.25 <= late <= run["seconds"] >= SHORT


@pytest.mark.parametrize(
    ("body", "outcome", "cause"),
    [
        ("return [(0, 1), (1, 2), (2, 3)]", "invalid", "the diameter is 3"),
        ("yield [(0, 1)]\nyield [(1, 0), (1, 2), (1, 3)]", "invalid", "has 3 edges, not 1"),
        ("return 'a tree'", "invalid", "edges must be pairs of node positions"),
        ("return None", "infeasible", "ended without giving a tree"),
        ("raise KeyError('depth')", "failed", "KeyError: 'depth'"),
        ("exit('no licence')", "failed", "status 1: no licence"),
        ("os.abort()", "failed", "signal 6"),
        ("time.sleep(100)", "timeout", "no tree within the time limit"),
    ],
)
def test_a_functions_fault_is_the_outcome_of_its_run(body, outcome, cause):
    run = run_function(body, SHORT if outcome == "timeout" else NO_HURRY)
    assert (run["outcome"], run["weight"]) == (outcome, None) and cause in run["cause"]
    assert ("Traceback" in log_of(run)) == ("raise" in body) and json.dumps(run)


@pytest.mark.parametrize(
    ("instance", "wanted", "text"),
    [
        (bdmst.Instance.from_points([[0.1, 0], [3, 1e-7]]), None, "2\n0.1 0\n3 1e-07\n"),
        (bdmst.Instance.from_points([[0, 0], [3, 4]], "manhattan"), None, "2\n0 7\n7 0\n"),
        (bdmst.Instance.from_points([[0, 0], [3, 4]]), "edges", "2 1\n0 1 5\n"),
        (
            bdmst.Instance.from_edges(3, [(2, 1), (0, 1)], [0.5, 2]),
            "edges",
            "3 2\n0 1 2\n1 2 0.5\n",
        ),
        (
            bdmst.Instance.from_edges(3, [(2, 1), (0, 1)], [0.5, 2]),
            None,
            "3\n0 2 inf\n2 0 0.5\ninf 0.5 0\n",
        ),
    ],
)
def test_the_instance_file(instance, wanted, text):
    write_instance(Path("instance.txt"), instance, wanted)
    assert Path("instance.txt").read_text() == text
