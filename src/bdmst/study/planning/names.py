"""Stable hashes, and safe names for the files of a study."""

import hashlib
import json
import re
from pathlib import Path

RESULTS = Path("results")


def digest(value: object) -> str:
    """Return a stable hash of 16 hexadecimal digits for a value that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def slug(text: str, distinction: object) -> str:
    """Return a short, safe file name that recalls `text`, and differs if `distinction` does."""
    stem = re.sub(r"[^A-Za-z0-9]+", "-", text).strip("-")[:40]
    return f"{stem or 'file'}-{digest(distinction)[:8]}"
