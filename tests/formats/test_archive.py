import gzip
import io
import random
import tarfile
import zipfile
from pathlib import Path

import pytest

from phasedb.formats import archive
from phasedb.formats.archive import members

FILES = {
    "a/1.xml": b"one",
    "a/1.json": b"twin",
    "a/.hidden.xml": b"",
    "__MACOSX/a/1.xml": b"",
    "b.CSV": b"two",
    "c.xlsx": b"PK three",
    "paper.pdf": b"",
    "a/README.txt": b"prose",
}
NOISE = {f"{k}.xml": random.Random(k).randbytes(20_000) for k in range(4)}


def pack(path, files):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as packed:
            for name, data in files.items():
                packed.writestr(name, data)
    elif path.suffix:
        with tarfile.open(path, "w" if path.suffix == ".tar" else "w:gz") as packed:
            for name, data in files.items():
                entry = tarfile.TarInfo(name)
                entry.size = len(data)
                packed.addfile(entry, io.BytesIO(data))
    else:
        for name, data in files.items():
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            (path / name).write_bytes(data)
    return path


def outcomes(path):
    return [member.error.problem if member.error else member.data for member in members(path)]


@pytest.mark.parametrize("name", ["folder", "a.zip", "a.tgz", "a.tar.gz", "a.tar"])
def test_every_container_gives_the_readable_files(tmp_path, name):
    path = pack(tmp_path / name, FILES)
    found = list(members(path))
    assert [Path(member.name).relative_to(path).as_posix() for member in found] == ["a/1.xml", "b.CSV", "c.xlsx"]
    assert [member.data for member in found] == [b"one", b"two", b"PK three"]
    assert 0 < found[0].progress <= found[1].progress <= found[2].progress <= 1


def test_a_named_file_is_read_whatever_its_extension_except_json(tmp_path):
    pack(tmp_path, {"run.out": b"data", "a.json": b"{}", "a.xml.gz": gzip.compress(b"xml")})
    assert outcomes(tmp_path / "run.out") == [b"data"]
    assert ".xml twin" in outcomes(tmp_path / "a.json")[0]
    assert [member[:2] for member in members(tmp_path / "a.xml.gz")] == [(str(tmp_path / "a.xml"), b"xml")]


def test_archives_are_opened_in_a_folder_but_not_in_an_archive(tmp_path):
    pack(tmp_path / "a.zip", {"inner.zip": b"", "z.xml": b"z"})
    refusal, data = outcomes(tmp_path)
    assert ("inside an archive" in refusal, data) == (True, b"z")


def test_nothing_to_import_is_said(tmp_path):
    assert "no such file" in outcomes(tmp_path / "absent.tgz")[0]
    assert "holds no file to import" in outcomes(pack(tmp_path / "a.zip", {"a.json": b"{}"}))[0]


@pytest.mark.parametrize("name", ["folder", "a.zip", "a.tgz"])
def test_an_oversized_file_does_not_stop_the_rest(tmp_path, monkeypatch, name):
    monkeypatch.setattr(archive, "MAX_FILE_BYTES", 2**20)
    refusal, data = outcomes(pack(tmp_path / name, {"a.xml": bytes(2**20 + 1), "b.xml": b"b"}))
    assert ("limit of 1 MiB" in refusal, data) == (True, b"b")


@pytest.mark.parametrize("name", ["a.zip", "a.tgz"])
def test_the_unpacked_size_is_limited(tmp_path, monkeypatch, name):
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 50_000)
    assert "unpacks to over the limit" in outcomes(pack(tmp_path / name, NOISE))[-1]


@pytest.mark.parametrize(
    ("name", "size"), [("a.tgz", 50_000), ("a.tgz", -4), ("a.tar", 50_000), ("a.tar", 20_992)]
)
def test_a_cut_off_tar_gives_what_it_holds_and_then_says_so(tmp_path, name, size):
    path = pack(tmp_path / name, NOISE)
    path.write_bytes(path.read_bytes()[:size])
    *read, refusal = outcomes(path)
    assert read and read == list(NOISE.values())[: len(read)]
    assert "cut off" in refusal


def test_a_damaged_member_of_a_zip_does_not_stop_the_rest(tmp_path):
    path = pack(tmp_path / "a.zip", NOISE)
    data = path.read_bytes()
    path.write_bytes(data[:1000] + bytes(10) + data[1010:])
    refusal, *read = outcomes(path)
    assert ("damaged" in refusal, read) == (True, list(NOISE.values())[1:])


@pytest.mark.parametrize("name", ["a.zip", "a.tgz", "a.tar"])
def test_mutated_archives_never_raise(tmp_path, name):
    rng = random.Random(1)
    path = pack(tmp_path / name, FILES)
    original = path.read_bytes()
    for _ in range(100):
        data = bytearray(original)
        data[rng.randrange(len(data))] = rng.randrange(256)
        path.write_bytes(data)
        assert all((member.data is None) != (member.error is None) for member in members(path))
