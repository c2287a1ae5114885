"""A password reaches the server, and nothing else."""

import socket
from urllib.parse import quote

import pytest

import phasedb
from phasedb.db.location import parse_location
from phasedb.db.schema import metadata
from tests.marks import on_sqlite

ODD = "sesame/#?: %&\\'é@opens"
pytestmark = on_sqlite


def assert_kept(*texts):
    assert not [text for text in texts if "sesame" in text or "opens" in text]


@pytest.fixture
def closed_port():
    """Ours, with nobody listening."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


def test_urls_that_lead_nowhere(cli, closed_port, monkeypatch, tmp_path):
    host = f"127.0.0.1:{closed_port}"
    for url in (
        f"postgresql://ada:sesame@{host}/lab",
        f"postgresql://ada:{quote(ODD, safe='')}@{host}/lab",
        f"postgresql://ada:sesame/#?: opens@{host}/lab",
        f"postgresql://ada@{host}/lab?password=sesame&sslpassword=opens",
        f"postgresql://ada@{host}/lab?password=sesame&opens=1",
        f"postgresql://ada:sesame@{host}x/lab",
        f"postgresql://ada:sesame@/lab?host=127.0.0.1&port={closed_port}x",
        f"postgresql:/ada:sesame@{host}/lab",
        f"mysql://ada:sesame@{host}/lab",
        f"host=127.0.0.1 port={closed_port} password=sesame",
    ):
        for command in (["--db", url, "list", "jobs"], [f"--db={url}", "init"], ["copy", url], ["backup", url]):
            assert_kept(*cli(*command, code=1)[1:])
        monkeypatch.setenv("PHASEDB_URL", url)
        assert_kept(*cli("--db", "", "upgrade", code=1)[1:])
    assert_kept(*map(str, tmp_path.rglob("*")))


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://ada:sesame@opens@server/lab",
        "postgresql://ada:sesame@opens/x@server/lab",
        "postgresql://ada:sesame@opens?x@server/lab",
        "postgresql://ada@server:5432/lab?password=sesame@opens",
        "postgresql//ada:sesame@server/lab",
        "ada:sesame@server/lab",
    ],
)
def test_a_password_is_never_taken_for_a_host_or_a_file(url, engine):
    with pytest.raises(phasedb.PhaseDBError, match="%40") as refusal:
        parse_location(url)
    assert_kept(str(refusal.value))


def test_ordinary_locations_are_not_mistaken_for_these(engine):
    for path in ("ada@lab.db", "/home/ada@lab/10:30.db", r"C:\Users\ada@lab\phase.db", "postgres.db"):
        assert parse_location(path).drivername == "sqlite"
    assert parse_location("postgres://ada@lab:sesame@server/lab").username == "ada@lab"


def test_a_url_in_the_wrong_place(cli):
    url = f"postgresql://ada:{ODD}@127.0.0.1/lab"
    for command in ([url], ["list", url], ["init", url], ["copy", "a.db", url], ["trace", url], ["-d", url]):
        assert_kept(*cli(*command, code=2)[1:])
    for command in ("import", "sql"):
        assert_kept(*cli(command, url, code=1)[1:])


def test_right_and_wrong_passwords(cli, postgres, monkeypatch):
    name = postgres.create()
    postgres.execute(f"CREATE ROLE guarded LOGIN PASSWORD $${ODD}$$")
    postgres.execute(f"ALTER DATABASE {name} OWNER TO guarded")
    rules = postgres.data / "pg_hba.conf"
    asking = "local all guarded scram-sha-256\nhost all guarded 127.0.0.1/32 scram-sha-256\n"
    rules.write_text(asking + rules.read_text())
    postgres.execute("SELECT pg_reload_conf(), pg_sleep(0.2)")
    bare = parse_location(postgres.url(name)).set(username="guarded", password=None)
    right, wrong, in_query = (
        url.render_as_string(hide_password=False)
        for url in (bare.set(password=ODD), bare.set(password="sesame"), bare.update_query_dict({"password": ODD}))
    )
    refused = cli("copy", wrong, code=1).err
    assert "Check the user and the password" in refused
    assert_kept(refused, cli("copy", right).err, cli("--db", in_query, "init").err)
    monkeypatch.setenv("PHASEDB_URL", right)
    with phasedb.connect() as db:
        db.compute("toluene-octane-333K", "unifac")
        assert_kept(repr(db), *(repr(db.sql(f"SELECT * FROM {t}")) for t in metadata.tables if "job" in t))
