"""Say why a study's submissions wait, and end the study if they would wait for ever."""

import os
import re
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress

import psutil

from bdmst.study.launching import slurm

FIRST_LOOK_SECONDS, LONGEST_INTERVAL_SECONDS = 2.0, 60.0
# Slurm's reasons for which a job can never start as it was submitted.
NEVER_STARTS = re.compile(
    r"Partition(TimeLimit|NodeLimit|Config|Inactive)|BadConstraints|Invalid(Account|QOS)"
    r"|(Account|QOS)NotAllowed|\w*Per(Job|Node)(Limit)?|QOSMin\w*|MaxMemPerLimit"
)
ADVICE = (
    "Choose another partition or QOS, lower ranks or slurm.batch_seconds, or replace our request "
    "as in --set-resources batch:runtime=60"
)
# Every job has one of these for a moment.
PASSING = ("None", "BeginTime", "Cleaning", "Prolog")


def watch(warn: Callable[[str], None]) -> None:
    """Watch this folder's submissions from a thread. Each new reason to wait gets a warning."""

    def keep_watching() -> None:
        interval, last, told = FIRST_LOOK_SECONDS, set[tuple[str, str]](), set(PASSING)
        while True:
            time.sleep(interval := min(1.2 * interval, LONGEST_INTERVAL_SECONDS))
            waiting = slurm.waiting_submissions()
            for job, reason in sorted(waiting & last):
                if NEVER_STARTS.fullmatch(reason):
                    warn(f"Error: Slurm will never start job {job}, because of {reason}. {ADVICE}")
                    os.kill(os.getpid(), signal.SIGTERM)
                    return
                if reason not in told:
                    told.add(reason)
                    warn(f"Note: job {job} waits in Slurm's queue, because of {reason}")
            last = waiting

    threading.Thread(target=keep_watching, daemon=True).start()


def stop_on_sigterm() -> None:
    """Have SIGTERM end the study as Ctrl-C does, where Snakemake would wait for all its jobs."""

    def stop(*_: object) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                process.terminate()
        raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, stop)
