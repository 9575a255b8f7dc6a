"""The first step in reading a file: get its bytes, and unpack gzip."""

import gzip
import io
import zlib
from pathlib import Path

from bdmst.errors import InputError
from bdmst.formats.reading.size_limits import MAX_BYTES, check_byte_count

GZIP_SIGNATURE = b"\x1f\x8b"


def read_bytes(path: Path) -> bytes:
    """Return the file's content, unpacked if it is gzipped.

    Content beyond `MAX_BYTES` is refused without being read, even from a pipe, whose size is
    unknown.
    """
    try:
        check_byte_count(size := path.stat().st_size)
        with path.open("rb") as file:
            data = file.read(size or MAX_BYTES + 1)
        check_byte_count(len(data))
        if data.startswith(GZIP_SIGNATURE):
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
            check_byte_count(len(data), "unpacked")
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError("its gzip data is truncated or damaged") from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from None
    return data
