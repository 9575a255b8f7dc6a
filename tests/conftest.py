import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from bdmst.cli import main
from bdmst.formats import gis_extra
from bdmst.formats.reading.gis import coordinate_systems
from bdmst.study.external.process import stop_supervisor

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SAMPLES = Path(__file__).parents[2] / "shared" / "samples"


@pytest.fixture(autouse=True)
def new_supervisor():
    """A supervisor keeps the folder and the environment of the test that started it."""
    yield
    stop_supervisor()


@pytest.fixture
def samples():
    if not SAMPLES.is_dir():
        pytest.skip("other people's sample files are not beside this checkout")
    return SAMPLES


@pytest.fixture
def without_gis(monkeypatch):
    monkeypatch.setattr(gis_extra, "is_installed", lambda: False)
    monkeypatch.setattr(coordinate_systems, "_look_up", coordinate_systems._look_up.__wrapped__)


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="input.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    """Runs bdmst in an empty directory, and gives its exit status, stdout and stderr."""

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["bdmst", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    return call
