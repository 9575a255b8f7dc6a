"""Know which studies are running in a folder, and remove the lock that a killed one has left.

Snakemake's lock does not say who holds it, and any Snakemake that ends removes all locks. So every
study first signs a register, and a lock is stale only if all others who have signed have ended.
"""

import atexit
import fcntl
import json
import os
import secrets
import socket
from contextlib import suppress
from pathlib import Path

from bdmst.study.launching import slurm
from bdmst.study.launching.snakemake_internals import lock_files

REGISTER = Path(".snakemake", "bdmst-studies")
COMPUTES, SUBMITS = ".computes", ".submits"


class StudyRegister:
    """The register of this folder's studies, in which this one stands until its process ends."""

    def __init__(self) -> None:
        REGISTER.mkdir(parents=True, exist_ok=True)
        self._path = REGISTER.absolute() / f".{secrets.token_hex(8)}"
        self._file = self._path.open("x")
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX)  # released however this process ends
            host = socket.gethostname()
        except OSError:  # some parallel file systems have no such locks
            host = None
        json.dump({"host": host, "job": slurm.current_job()}, self._file)
        self._file.flush()
        self._path = self._path.rename(self._path.with_name(self._path.name[1:] + COMPUTES))
        atexit.register(lambda: self._path.unlink(missing_ok=True))

    def mark_as_submitting(self) -> None:
        """Keep this study's lock after its death, because its submissions would outlive it."""
        self._path = self._path.rename(self._path.with_suffix(SUBMITS))

    def remove_stale_lock(self) -> bool:
        """Remove the lock if only ended studies can hold it, and return whether that was so."""
        # In this order, whoever made one of these locks is among the others.
        locks = lock_files()
        others = self._others()
        ended = list(filter(_has_ended, others))
        is_stale = bool(locks and others) and all(
            path in ended and path.suffix == COMPUTES for path in others
        )
        for path in [*locks, *ended] if is_stale or not locks else []:
            path.unlink(missing_ok=True)
        return is_stale

    def has_others(self) -> bool:
        """Return whether another study, or a job that it has submitted, may still be running."""
        return any(path.suffix == SUBMITS or not _has_ended(path) for path in self._others())

    def forget_others(self) -> None:
        """Take the user's word that no other study is running."""
        for path in self._others():
            path.unlink(missing_ok=True)

    def _others(self) -> list[Path]:
        return [path for path in REGISTER.glob("[!.]*") if path.name != self._path.name]


def _has_ended(entry: Path) -> bool:
    with suppress(OSError, ValueError), entry.open() as file:
        study = json.load(file)
        # Between hosts, a file system may grant a lock that is taken, so only Slurm is believed.
        if study["host"] != socket.gethostname():
            is_hidden = entry.stat().st_uid != os.getuid() and slurm.hides_jobs()
            job = study["job"] and slurm.SlurmJob(*study["job"])
            return bool(job) and not is_hidden and slurm.has_ended(job)
        if study["job"]:
            slurm.has_ended(slurm.SlurmJob(*study["job"]))  # this waits while it is being killed
        fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        return True
    return not entry.exists()
