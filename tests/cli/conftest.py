import sys

import pytest

from bdmst.cli import main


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
