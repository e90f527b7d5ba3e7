"""`rediss://`, against a TLS listener on loopback with a self-signed certificate for `localhost`."""

import shutil
import socket
import ssl
import subprocess
import threading
from contextlib import suppress

import pytest
from celery import Celery

from toughdb.recompute import broker


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("openssl makes the certificate")
    path = tmp_path_factory.mktemp("tls") / "redis.pem"
    request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost"
    files = ["-keyout", path.with_suffix(".key"), "-out", path]
    subprocess.run(
        [*request.split(), "-addext", "subjectAltName=DNS:localhost", *files], check=True, capture_output=True
    )
    return path


@pytest.fixture
def listener(certificate, monkeypatch):
    """Gives its port, and what clients sent after a handshake. It hangs up without an answer."""
    monkeypatch.setattr(broker, "_PATIENCE_S", 30)
    context, heard = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), []
    context.load_cert_chain(certificate, certificate.with_suffix(".key"))

    def serve():
        with suppress(OSError):
            while True:
                client, _ = server.accept()
                with suppress(OSError), client, context.wrap_socket(client, server_side=True) as secured:
                    heard.append(secured.recv(1024))

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        yield server.getsockname()[1], heard
        with suppress(OSError):
            server.shutdown(socket.SHUT_RDWR)


@pytest.mark.parametrize(
    ("host", "options", "objection"),
    [
        ("localhost", "", "self.signed"),
        ("localhost", "?ssl_check_hostname=false", "self.signed"),
        ("127.0.0.1", "?ssl_ca_certs={}", "mismatch"),
        ("localhost", "?ssl_ca_certs={}", None),
        ("127.0.0.1", "?ssl_ca_certs={}&ssl_check_hostname=false", None),
        ("127.0.0.1", "?ssl_cert_reqs=none", None),
    ],
)
def test_the_certificate_is_verified_unless_the_url_says_otherwise(
    listener, certificate, host, options, objection
):
    port, heard = listener
    url = f"rediss://:secret@{host}:{port}/0{options.format(certificate)}"
    for failure in (broker.failure_to_wake(url), broker.failure_to_connect(url)):
        assert ("certificate of Redis" in failure) == bool(objection)
    with Celery(set_as_current=False) as as_workers_and_beat:
        as_workers_and_beat.conf.update(broker.celery_options(url))
        with (
            as_workers_and_beat.connection_for_read() as connection,
            pytest.raises(Exception, match=objection),
        ):
            connection.ensure_connection(max_retries=0)
    assert any(heard) == (objection is None)


def test_a_mistyped_check_is_named():
    assert "ssl_cert_reqs must be" in broker.failure_to_connect("rediss://127.0.0.1:1/0?ssl_cert_reqs=no")
