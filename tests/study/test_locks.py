"""When a lock counts as stale, with stand-ins for Slurm's answers."""

import json
import socket
from pathlib import Path

import pytest

from bdmst.study.launching import locks, slurm
from bdmst.study.launching.locks import StudyRegister

LOCK = Path(".snakemake/locks/0.output.lock")


@pytest.fixture(autouse=True)
def locked_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SLURM_JOB_ID", raising=False)
    LOCK.parent.mkdir(parents=True)
    LOCK.touch()
    locks.REGISTER.mkdir()


def killed_study(host=None, job=None, suffix=locks.COMPUTES):
    entry = locks.REGISTER / f"killed{suffix}"
    entry.write_text(json.dumps({"host": host or socket.gethostname(), "job": job}))
    return entry


def is_unlocked():
    assert StudyRegister().remove_stale_lock() != LOCK.exists()
    return not LOCK.exists()


def test_a_study_that_was_killed_on_this_host_is_forgotten():
    entry = killed_study()
    assert is_unlocked() and not entry.exists()


def test_a_living_study_keeps_the_lock_although_another_has_died():
    killed_study()
    StudyRegister()
    assert not is_unlocked()


@pytest.mark.parametrize("entry", [{"host": "elsewhere"}, {"suffix": locks.SUBMITS}])
def test_a_study_that_may_be_running_counts_until_the_user_unlocks(entry):
    register = StudyRegister()
    killed_study()
    assert not register.has_others()
    killed_study(**entry)
    assert register.has_others()
    register.forget_others()
    assert not register.has_others()


def test_a_lock_of_unknown_origin_stays():
    assert not is_unlocked()
    killed_study("elsewhere")
    assert not is_unlocked()


def test_submissions_may_outlive_their_study_so_only_the_user_unlocks():
    entry = killed_study(suffix=locks.SUBMITS)
    assert not is_unlocked()
    LOCK.unlink()
    StudyRegister().remove_stale_lock()
    assert not entry.exists()


@pytest.mark.parametrize(
    ("cluster", "answers", "has_ended"),
    [
        ("ours", ["7 TIMEOUT"], True),
        ("ours", ["7 COMPLETING", "7 TIMEOUT"], True),
        ("ours", ["slurm_load_jobs error: Invalid job id specified"], True),
        ("ours", ["7 RUNNING"], False),
        ("ours", ["7 SUSPENDED"], False),
        ("ours", ["5_1 COMPLETED\n5_2 RUNNING"], False),
        ("ours", ["slurm_load_jobs error: Unable to contact slurm controller"], False),
        ("another", ["7 TIMEOUT"], False),
    ],
)
def test_only_slurm_can_tell_that_a_study_on_another_host_has_ended(
    monkeypatch, cluster, answers, has_ended
):
    replies = iter(["ClusterName = ours", *answers])
    monkeypatch.setattr(slurm, "answer_of", lambda *_: next(replies))
    monkeypatch.setattr(slurm.time, "sleep", lambda _: None)
    killed_study("elsewhere", [cluster, "7", 0])
    assert is_unlocked() == has_ended


def test_a_colleagues_job_that_slurm_hides_has_not_ended(monkeypatch):
    settings = "ClusterName = ours\nPrivateData = jobs,usage"
    monkeypatch.setattr(
        slurm, "answer_of", lambda *words: settings if "config" in words else "Invalid job id"
    )
    monkeypatch.setattr(locks.os, "getuid", lambda: 54321)
    killed_study("elsewhere", ["ours", "7", 0])
    assert not is_unlocked()


@pytest.mark.parametrize("restarts", [0, 1])
def test_a_requeued_job_takes_over_from_itself(monkeypatch, restarts):
    for name, value in {"CLUSTER_NAME": "ours", "JOB_ID": 7, "RESTART_COUNT": restarts}.items():
        monkeypatch.setenv(f"SLURM_{name}", str(value))
    killed_study("elsewhere", ["ours", "7", 0])
    assert is_unlocked() == bool(restarts)
