"""The choice of launcher, among stand-ins for the programs of each MPI library."""

import pytest

from bdmst.study.launching import launchers
from bdmst.study.launching.launchers import Library

SCRIPTS = {
    "openmpi": "echo 'mpiexec (Open MPI) 5.0.7'",
    "mpich": "echo HYDRA build details:",
    "intel": "echo 'Intel(R) MPI Library for Linux* OS, Version 2021.18'",
    "torque": "exit 1",
    "unknown": "echo mpiexec version 1.2",
    "slurm": "",
}
UNPINNED = "--bind-to none --oversubscribe"


@pytest.fixture
def choose(tmp_path, monkeypatch):
    for package, script in SCRIPTS.items():
        program = tmp_path / package / "bin" / ("srun" if package == "slurm" else "mpiexec")
        program.parent.mkdir(parents=True)
        program.write_text(f"#!/bin/sh\n{script}\n")
        program.chmod(0o755)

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


def test_an_mpiexec_must_say_that_it_is_the_librarys_own(choose):
    assert choose("auto", "MPICH", "torque unknown intel mpich") == "mpich/bin/mpiexec"
    assert choose("auto", "Intel MPI", "torque mpich intel") == "intel/bin/mpiexec"
    beside = {"submitted": True, "library": "torque/lib/libmpi.so"}
    assert choose("auto", "MPICH", "unknown slurm", **beside) == "srun --mpi=pmi2"
    assert choose("mpiexec", "MPICH", "unknown") == "unknown/bin/mpiexec"


def test_without_a_library_there_is_no_launcher(choose):
    assert choose("mpiexec", None, "mpich") is None
