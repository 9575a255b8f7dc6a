"""What the user is told when a launcher does not start its ranks."""

import sys

import pytest
from processes import run

from bdmst.study.launching import watchdog

IMPATIENT = "from bdmst.study.launching import watchdog as w; w.TIMEOUT_SECONDS = 0; "


def watched(script, program="sh"):
    command = [program, "-c", script, "-n", "2", "the step"]
    return run([sys.executable, "-c", f"{IMPATIENT}exit(w.main(*{command}))"])


def test_ranks_that_have_started_may_take_their_time_and_keep_their_status():
    done = watched(f"echo early; echo {watchdog.RANKS_HAVE_STARTED}; sleep 1.5; echo late; exit 3")
    assert (done.returncode, done.stdout) == (3, f"early\n{watchdog.RANKS_HAVE_STARTED}\nlate\n")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["echo refusing to run as root; exit 1"], "failed with status 1. Run as another user"),
        (["exec sleep 60"], "started no ranks in 1 seconds. Set launcher"),
        (["echo srun: fatal: two kinds of memory; exec sleep 60"], "cannot reach its hosts"),
        (["", "no-such-mpiexec"], "could not be started. Load your site's MPI module"),
    ],
)
def test_a_launcher_that_fails_or_hangs_gets_one_message_with_advice(arguments, said):
    done = watched(*arguments)
    assert (done.returncode, done.stdout.count("Error:")) == (2, 1) and said in done.stdout


def test_a_large_environment_reaches_the_ranks(monkeypatch):
    for number in range(4):
        monkeypatch.setenv(
            f"MODULES_{number}", ":".join(f"/opt/modules/{i}/lib" for i in range(3000))
        )
    done = watched(f"echo {watchdog.RANKS_HAVE_STARTED}; echo ${watchdog.ENVIRONMENT_VARIABLE}")
    assert watchdog.unpacked(done.stdout.split()[-1])["MODULES_3"].endswith("/2999/lib")
