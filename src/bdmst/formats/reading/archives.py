"""Zip archives, which hold workbooks, shapefiles and KMZ files."""

import io
import zipfile
import zlib
from collections.abc import Mapping

from bdmst.errors import InputError
from bdmst.formats.reading.size_limits import check_byte_count

ZIP_SIGNATURE = b"PK\x03\x04"


def unzipped(data: bytes) -> dict[str, bytes]:
    """Return the content of each member by its name, or nothing if the bytes are no zip archive.

    An archive that is too large unpacked is refused unread. A member that is larger than it
    declares fails its checksum, and so counts as damaged.
    """
    if not data.startswith(ZIP_SIGNATURE):
        return {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            check_byte_count(sum(member.file_size for member in members), "unpacked")
            return {member.filename: _content(archive, member) for member in members}
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError):
        raise InputError("it is a workbook or an archive, but is truncated or damaged") from None


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        # Without a size, a member that lies about its own would first be unpacked whole.
        return file.read(member.file_size + 1)


def zipped(members: Mapping[str, bytes]) -> bytes:
    """Return an archive of these members, without compression."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()
