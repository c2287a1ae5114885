"""The files behind a path, one at a time and in memory: a plain file, a folder or an archive."""

import gzip
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple, Self

from phasedb.errors import FileError, PhaseDBError
from phasedb.formats.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

_READABLE = (".xml", ".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xlsm", ".xls", ".ods")
_TARS = (".tar", ".tgz", ".tar.gz")
_ARCHIVES = (*_TARS, ".zip", ".gz")
_ABOUT = re.compile(r"(?i)(?:(?:.*[-_ ])?read[-_ ]?me|licen[cs]e|copying|changelog)\.txt")  # prose beside the data
# RuntimeError is how zipfile reports a password or an unknown compression.
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
)


class Member(NamedTuple):
    """One file with its bytes, or with the reason why they cannot be had. `progress` runs from 0 to 1."""

    name: str
    data: bytes | None
    error: FileError | None
    progress: float


def members(path: Path) -> Iterator[Member]:
    """Every file to import from `path`. Nothing is unpacked to disk, and trouble is yielded, never raised."""
    empty = True
    for member in _of_folder(path) if os.path.isdir(path) else _of_file(path):
        empty = False
        yield member
    if empty:
        yield _refused(str(path), f"holds no file to import; those end in {', '.join(_READABLE)}")


def _of_folder(folder: Path) -> Iterator[Member]:
    files: list[Path] = []
    unlisted: list[OSError] = []
    for parent, folders, names in os.walk(folder, onerror=unlisted.append):
        folders[:] = [name for name in folders if not _hidden(name)]
        files += [Path(parent, name) for name in names if _wanted(name)]
    for error in unlisted:
        yield _damaged(str(error.filename), error, 0.0)
    for done, file in enumerate(sorted(files)):
        if file.exists() and not file.is_file():  # opening a pipe would wait for ever
            continue
        for member in _of_file(file):
            yield member._replace(progress=(done + member.progress) / len(files))


def _of_file(path: Path) -> Iterator[Member]:
    name = path.name.lower()
    try:
        if name.endswith(_TARS):
            yield from _of_tar(path)
        elif name.endswith(".zip"):
            yield from _of_zip(path)
        elif name.removesuffix(".gz").endswith(".json"):
            yield _refused(str(path), "JSON is not read; for a ThermoML article, import its .xml twin")
        elif name.endswith(".gz"):
            yield _read(str(path)[: -len(".gz")], 0, MAX_FILE_BYTES, partial(gzip.open, path))
        else:
            yield _read(str(path), path.stat().st_size, MAX_FILE_BYTES, partial(path.open, "rb"))
    except PhaseDBError as refusal:
        yield _refused(str(path), str(refusal))
    except FileNotFoundError:
        yield _refused(str(path), "no such file or folder; check the path")
    except _DAMAGE as error:
        yield _damaged(str(path), error)


def _of_zip(path: Path) -> Iterator[Member]:
    with zipfile.ZipFile(path) as archive:
        entries = [entry for entry in archive.infolist() if _wanted(entry.filename)]
        _check_unpacked(sum(entry.file_size for entry in entries))
        for done, entry in enumerate(sorted(entries, key=lambda entry: entry.filename), 1):
            name, progress = f"{path}/{entry.filename}", done / len(entries)
            try:
                yield _unpack(name, entry.file_size, partial(archive.open, entry), progress)
            except _DAMAGE as error:
                yield _damaged(name, error, progress)


class _StrictHeader(tarfile.TarInfo):
    """tarfile takes a damaged or missing header for the end of the archive, and would lose the rest in silence."""

    @classmethod
    def fromtarfile(cls, archive: tarfile.TarFile) -> Self:
        try:
            return super().fromtarfile(archive)
        except tarfile.HeaderError as error:
            if type(error).__name__ == "EOFHeaderError":
                raise
            raise tarfile.ReadError(str(error)) from error


class _BoundedGzip(gzip.GzipFile):
    """tarfile reads an extended header whole, whatever size it claims."""

    def read(self, size: int | None = -1) -> bytes:
        if size is not None and size > MAX_FILE_BYTES:
            raise tarfile.ReadError("oversized header")
        return super().read(size)


def _of_tar(path: Path) -> Iterator[Member]:
    size = path.stat().st_size
    with path.open("rb") as raw:
        # By content: a browser may unpack a download and keep its name.
        stream = _BoundedGzip(fileobj=raw) if raw.peek(2).startswith(b"\x1f\x8b") else raw
        with tarfile.open(fileobj=stream, mode="r:", tarinfo=_StrictHeader) as archive:
            for entry in archive:
                _check_unpacked(entry.offset_data + entry.size)
                if entry.isfile() and _wanted(entry.name):
                    name, progress = f"{path}/{entry.name.removeprefix('./')}", min(raw.tell() / size, 1.0)
                    yield _unpack(name, entry.size, partial(archive.extractfile, entry), progress)
        stream.read(2**20)  # past the padding lies gzip's checksum


def _hidden(name: str) -> bool:
    """Dot files, macOS's resource forks and the lock files of spreadsheets."""
    return name != ".." and name.startswith((".", "__MACOSX", "~$"))


def _wanted(name: str) -> bool:
    if _ABOUT.fullmatch(PurePosixPath(name).name):
        return False
    inner = name.lower() if name.lower().endswith(_TARS) else name.lower().removesuffix(".gz")
    return inner.endswith(_READABLE + _ARCHIVES) and not any(map(_hidden, PurePosixPath(name).parts))


def _unpack(name: str, size: int, opener: Callable[[], Any], progress: float) -> Member:
    if name.lower().endswith(_ARCHIVES):
        return _refused(name, "an archive inside an archive is not opened; unpack the outer one", progress)
    return _read(name, size, size, opener, progress)


def _read(name: str, least: int, most: int, opener: Callable[[], Any], progress: float = 1.0) -> Member:
    """`least` and `most` bound its size. Asking for far more bytes than there are is slow."""
    if least <= MAX_FILE_BYTES:
        with opener() as stream:
            if len(data := stream.read(most + 1)) <= MAX_FILE_BYTES:
                return Member(name, data, None, progress)
    return _refused(name, f"is over the limit of {MAX_FILE_BYTES >> 20} MiB for one file; split it", progress)


def _check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise PhaseDBError(f"unpacks to over the limit of {MAX_UNPACKED_BYTES >> 30} GiB; split the archive")


def _damaged(name: str, error: Exception, progress: float = 1.0) -> Member:
    if isinstance(error, OSError) and error.strerror:
        return _refused(name, f"cannot be read ({error.strerror}); check the file and its permissions", progress)
    return _refused(name, f"is damaged, cut off or locked ({error}); fetch or pack it again", progress)


def _refused(name: str, problem: str, progress: float = 1.0) -> Member:
    return Member(name, None, FileError(problem, name), progress)
