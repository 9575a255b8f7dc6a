"""Keep a run from being saved if something other than its algorithm may have shaped it.

Such a run is repeated: if its host stood still, if it was killed from outside, or if one of its
files was written meanwhile. If a file then differs from the plan's, the search stops unsaved.
"""

import threading
import time
from collections.abc import Callable
from functools import cache

from bdmst.errors import InputError
from bdmst.study.external.files import Hashes, sha256, state_of
from bdmst.study.planning.entries import Entry
from bdmst.study.storing.runs import StoredRun

MOST_ATTEMPTS = 4
HEARTBEAT_SECONDS, LEAST_PAUSE_SECONDS = 0.1, 1.0
# A file's time moves in steps of up to this many seconds, which could hide a second write.
CLOCK_TICK_SECONDS = 0.02


class Pauses:
    """Counts the times that this process stood still, as in a suspended job.

    The clock goes on meanwhile, so a run would lose that time. Slurm may freeze a job without any
    signal, so a thread watches for time that has passed without any of it being ours to use.
    """

    def __init__(self) -> None:
        self._count, self._last, self._lock = 0, self._idle_clock(), threading.Lock()
        threading.Thread(target=self._keep_counting, daemon=True).start()

    def count(self) -> int:
        """Return the number of pauses so far."""
        with self._lock:
            last, self._last = self._last, self._idle_clock()
            self._count += self._last - last > LEAST_PAUSE_SECONDS
            return self._count

    def _keep_counting(self) -> None:
        while True:
            time.sleep(HEARTBEAT_SECONDS)
            self.count()

    @staticmethod
    def _idle_clock() -> float:
        # A long call that holds the GIL delays the thread too, but it uses the processor.
        return time.monotonic() - time.process_time()


_pauses = cache(Pauses)


@cache
def _outputs_of(name: str, command: str) -> set[str]:
    """Return this process's growing set of the named files that an algorithm writes itself."""
    return set()


def undisturbed(entry: Entry, compute: Callable[[int], StoredRun], number: int) -> StoredRun:
    """Compute a run until nothing has disturbed it, and note in it which files it depends on."""
    check_unchanged(entry.files)
    outputs, suspects = _outputs_of(entry.name, repr(entry.external)), set[str]()
    watched = {*entry.files, *entry.other_files, *entry.possible_names}
    for attempt in range(MOST_ATTEMPTS):
        pauses, states = _pauses().count(), {name: state_of(name) for name in watched}
        run = compute(number)
        written = {name for name in watched if state_of(name) != states[name]}
        # A file that is new, or is written during two runs in a row, is an output and no input.
        new = {name for name in watched - {*entry.files, *entry.other_files} if state_of(name)}
        outputs |= new | (written & suspects & entry.possible_names) - entry.files.keys()
        inputs = {name: hash_ for name, hash_ in entry.other_files.items() if name not in outputs}
        was_paused = bool(entry.time_limit) and _pauses().count() > pauses
        # If that happens again, it may well be the algorithm that exhausts the memory.
        was_killed = run.pop("was_killed", False) and attempt == 0
        if not ((suspects := written - outputs) or was_paused or was_killed):
            check_unchanged({**entry.files, **inputs})
            return (
                run | {"inputs": inputs, "outputs": sorted(outputs)} if inputs or outputs else run
            )
        time.sleep(CLOCK_TICK_SECONDS)
    if suspects:
        raise InputError(f"{min(suspects)} is written during every run, so it cannot be an input")
    raise OSError(f"this host stood still in each of {MOST_ATTEMPTS} attempts at a timed run")


def check_unchanged(files: Hashes) -> None:
    """Raise `InputError` unless these files still have these hashes."""
    for name, planned in files.items():
        if state_of(name) is None or sha256(name) != planned:
            raise InputError(f"{name} changed while the study was running; run the study again")
