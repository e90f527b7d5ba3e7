"""Waking the workers. A message only hurries them: the queue in PostgreSQL is the record."""

import re
import threading
from collections.abc import Callable
from functools import cache
from typing import Any
from urllib.parse import parse_qsl, urlencode

# Kombu would import it on the first connection, and a busy machine would spend the patience on that.
import kombu.transport.redis  # noqa: F401
from celery import Celery

from toughdb.errors import ToughdbError

DRAIN_TASK = "toughdb.drain"
TASK_QUEUE = "toughdb"

NO_ANSWER = "Redis did not answer."

_PATIENCE_S = 1.5
_CERTIFICATE_CHECKS = ("required", "optional", "none", "CERT_REQUIRED", "CERT_OPTIONAL", "CERT_NONE")


def _verifying(url: str) -> str:
    """Kombu checks no certificate unless asked. Any `ssl_` option in a URL hides `broker_use_ssl`, so we ask there."""
    if not url.lower().startswith("rediss://"):
        return url
    address, _, query = url.partition("?")
    options = dict(parse_qsl(query))
    check = options.setdefault("ssl_cert_reqs", "required")
    if check not in _CERTIFICATE_CHECKS:
        raise ToughdbError("In TOUGHDB_BROKER_URL, ssl_cert_reqs must be required, optional or none.")
    options.setdefault("ssl_check_hostname", "false" if check.lower().endswith("none") else "true")
    return f"{address}?{urlencode(options)}"


def celery_options(broker_url: str) -> dict[str, Any]:
    """What senders and workers must agree on."""
    broker_url = ";".join(map(_verifying, broker_url.split(";")))
    return {
        "broker_url": broker_url,
        # A CELERY_BROKER_URL that is meant for another program overrides the first, but not these two.
        "broker_read_url": broker_url,
        "broker_write_url": broker_url,
        "task_default_queue": TASK_QUEUE,
        "task_ignore_result": True,
        "task_publish_retry": False,
        "accept_content": ["json"],
    }


@cache
def _sender(broker_url: str) -> Celery:
    app = Celery("toughdb", set_as_current=False, fixups=[])
    app.conf.update(
        celery_options(broker_url),
        broker_transport_options={"socket_timeout": 1, "socket_connect_timeout": 1, "max_retries": 0},
    )
    return app


def _explain(error: Exception) -> str:
    if isinstance(error, ToughdbError):
        return str(error)
    # Kombu and the Redis client each wrap the error of the ssl module, and keep only its text.
    if found := re.search(r"certificate verify failed: (.*?)\.? \(_ssl", str(error)):
        return (
            f"The certificate of Redis was not accepted: {found[1]}. In TOUGHDB_BROKER_URL, use the host name"
            " that it was issued for, and name its authority with ?ssl_ca_certs=FILE."
        )
    return NO_ANSWER


def _failure_of(action: Callable[[], object]) -> str | None:
    """Socket timeouts do not cover a name lookup or the client's own retries, so the wait is bounded too."""
    outcomes: list[str | None] = [NO_ANSWER]

    def attempt() -> None:
        try:
            action()
            outcomes.append(None)
        except Exception as error:
            outcomes.append(_explain(error))

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(_PATIENCE_S)
    return outcomes[-1]


def failure_to_wake(broker_url: str) -> str | None:
    """Wake the workers, after the commit. Says why, where Redis did not take the message."""

    def send() -> None:
        app = _sender(broker_url)
        with app.connection_for_write() as connection:
            app.send_task(DRAIN_TASK, connection=connection, ignore_result=True)

    return _failure_of(send)


def failure_to_connect(broker_url: str) -> str | None:
    def connect() -> None:
        with _sender(broker_url).connection_for_write() as connection:
            connection.channel()

    return _failure_of(connect)
