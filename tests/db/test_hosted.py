"""A server like a hosted one: TLS, a home database with another name, then read-only."""

import pandas as pd
import trustme

from stc_neo4j.db.reading import rows as reading
from tests.commands import stc
from tests.servers import running_server


def test_tls_another_home_database_and_read_only(tmp_path, monkeypatch):
    authority, folder = trustme.CA(), tmp_path / "tls"
    folder.mkdir()
    certificate = authority.issue_cert("127.0.0.1")
    certificate.cert_chain_pems[0].write_to_path(folder / "public.crt")
    certificate.private_key_pem.write_to_path(folder / "private.key")
    settings = {
        "initial.dbms.default_database": "people",
        "server.bolt.tls_level": "OPTIONAL",
        "dbms.ssl.policy.bolt.enabled": "true",
        "dbms.ssl.policy.bolt.base_directory": folder.as_posix(),
        "dbms.ssl.policy.bolt.client_auth": "NONE",
    }
    ties = tmp_path / "ties.csv"
    ties.write_text("source,target\na,b\nb,c\n")

    def use(server):
        address = server.start()
        monkeypatch.setenv("NEO4J_URI", "neo4j+s://" + address.uri.partition("://")[2])
        monkeypatch.setenv("NEO4J_PASSWORD", address.password)

    with running_server(tmp_path / "home", settings=settings) as server:
        use(server)
        assert "certificate" in stc("schema", code=3).err
        authority.cert_pem.write_to_path(tmp_path / "authority.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
        stc("load", ties)
        assert stc("label", "--detect", "leiden", "--json").json["relationships_written"] == 2
        stc("check", "--database", "people")
        stc("clear")
    settings["server.databases.default_to_read_only"] = "true"
    with running_server(tmp_path / "home", settings=settings) as server:
        use(server)
        with monkeypatch.context() as early:
            early.delattr(reading, "read_pages")  # It must find out before it reads the ties.
            assert "--dry-run --out" in stc("label", "--whole-graph", code=3).err
        assert "--dry-run --out" in stc("load", ties, "--replace", code=3).err
        stc("label", "--whole-graph", "--dry-run", "--out", tmp_path / "labels.csv")
    assert list(pd.read_csv(tmp_path / "labels.csv").strength) == ["strong", "strong"]
