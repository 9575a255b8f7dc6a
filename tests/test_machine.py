"""The default memory limit and the number of cores follow whatever limits the process most."""

import os

import pytest

from bdmst import machine


@pytest.fixture(autouse=True)
def outside_any_group(monkeypatch, tmp_path):
    monkeypatch.setattr(machine, "OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(machine, "CGROUP_ROOT", tmp_path)
    for name in [name for name in os.environ if name.startswith("SLURM_")]:
        monkeypatch.delenv(name)


@pytest.mark.parametrize(
    "job",
    [
        {"MEM_PER_NODE": "300"},
        {"MEM_PER_CPU": "100", "CPUS_ON_NODE": "3"},
        {"MEM_PER_NODE": "0", "MEM_PER_CPU": "150", "CPUS_ON_NODE": "8", "CPUS_PER_TASK": "2"},
    ],
)
def test_in_a_slurm_job_it_is_half_of_the_jobs_memory(monkeypatch, job):
    for name, value in job.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert machine.default_memory_limit() == 150 * 2**20 / 1e9


@pytest.mark.parametrize(
    ("line", "folder", "name"),
    [
        ("0::/job/step", ".", "memory.max"),
        ("4:memory:/job/step", "memory", "memory.limit_in_bytes"),
    ],
)
def test_in_a_container_it_is_half_of_the_tightest_group(tmp_path, line, folder, name):
    assert machine.default_memory_limit() > 0.1
    (tmp_path / "own").write_text(f"9:name=systemd:/\n{line}\n")
    (step := tmp_path / folder / "job/step").mkdir(parents=True)
    (step / name).write_text("max\n")
    (step.parent / name).write_text("200000000\n")
    assert machine.default_memory_limit() == 0.1


@pytest.mark.parametrize(
    ("group", "files", "cores"),
    [
        ("0::/box", {"box/cpu.max": "150000 100000"}, 2),
        ("0::/box", {"box/cpu.max": "max 100000"}, 64),
        (
            "3:cpu,cpuacct:/",
            {"cpu,cpuacct/cpu.cfs_quota_us": "300", "cpu,cpuacct/cpu.cfs_period_us": "100"},
            3,
        ),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, 64),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, group, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    (tmp_path / "own").write_text(group)
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    assert machine.usable_cores() == cores
