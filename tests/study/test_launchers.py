"""The choice of launcher, among stand-ins for the programs of each MPI library."""

import shlex

import pytest

from bdmst.study.running import launchers
from bdmst.study.running.launchers import Library

VERSIONS = {"openmpi": "mpiexec (Open MPI) 5.0.7", "mpich": "HYDRA build details:", "slurm": ""}
UNPINNED = "--bind-to none --oversubscribe"


@pytest.fixture
def choose(tmp_path, monkeypatch):
    for package, version in VERSIONS.items():
        program = tmp_path / package / "bin" / ("srun" if package == "slurm" else "mpiexec")
        program.parent.mkdir(parents=True)
        program.write_text(f"#!/bin/sh\necho {shlex.quote(version)}\n")
        program.chmod(0o755)
    monkeypatch.delenv("SLURM_JOB_ID", raising=False)

    def launcher(setting, vendor, on_path, submitted=False, library=None):
        folders = [str(tmp_path / package / "bin") for package in on_path.split()]
        monkeypatch.setenv("PATH", ":".join(folders))
        monkeypatch.setattr(launchers, "_search_path", lambda: folders)
        loaded = vendor and Library(vendor, library and str(tmp_path / library))
        monkeypatch.setattr(launchers, "loaded_library", lambda: loaded)
        found = launchers.find_launcher.__wrapped__(setting, submitted=submitted)
        return found and found.replace(f"{tmp_path}/", "")

    return launcher


@pytest.mark.parametrize("setting", ["auto", "mpiexec"])
def test_mpiexec_is_the_one_of_the_loaded_library(choose, setting):
    assert choose(setting, "Open MPI", "mpich openmpi") == f"openmpi/bin/mpiexec {UNPINNED}"
    assert choose(setting, "MPICH", "openmpi mpich") == "mpich/bin/mpiexec"
    assert choose(setting, "MPICH", "openmpi", library="mpich/lib/libmpi.so") == "mpich/bin/mpiexec"


def test_a_users_own_placement_is_left_alone(choose):
    setting = "mpiexec --bind-to socket"
    assert choose(setting, "Open MPI", "openmpi") == f"openmpi/bin/{setting}"


def test_srun_serves_a_library_without_mpiexec_but_only_on_the_cluster(choose):
    assert choose("auto", "Open MPI", "mpich slurm", submitted=True) == "srun --mpi=pmix"
    assert choose("auto", "MPICH", "slurm", submitted=True) == "srun --mpi=pmi2"
    assert choose("auto", "MPICH", "slurm") is None


def test_a_local_study_inside_an_allocation_stays_on_its_host(choose, monkeypatch):
    monkeypatch.setenv("SLURM_JOB_ID", "1")
    hidden = "-u SLURM_JOBID -u SLURM_JOB_ID -u SLURM_NODELIST"
    assert choose("auto", "MPICH", "mpich") == f"env {hidden} mpich/bin/mpiexec"
    assert choose("auto", "MPICH", "mpich", submitted=True) == "mpich/bin/mpiexec"


def test_without_a_library_there_is_no_launcher(choose):
    assert choose("mpiexec", None, "mpich") is None
