"""Waking the workers. A message only hurries them: the queue in PostgreSQL is the record."""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

# Kombu would import it on the first connection, and a busy machine would spend the patience on that.
import kombu.transport.redis  # noqa: F401
from celery import Celery

DRAIN_TASK = "toughdb.drain"
TASK_QUEUE = "toughdb"

_PATIENCE_S = 1.5


def celery_options(broker_url: str) -> dict[str, Any]:
    """What senders and workers must agree on."""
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


def _succeeds_soon(action: Callable[[], object]) -> bool:
    """Socket timeouts do not cover a name lookup or the client's own retries, so the wait is bounded too."""
    succeeded = threading.Event()

    def attempt() -> None:
        with suppress(Exception):
            action()
            succeeded.set()

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    thread.join(_PATIENCE_S)
    return succeeded.is_set()


def wake_workers(broker_url: str) -> bool:
    """Call after the commit. False where Redis did not take the message."""

    def send() -> None:
        app = _sender(broker_url)
        with app.connection_for_write() as connection:
            app.send_task(DRAIN_TASK, connection=connection, ignore_result=True)

    return _succeeds_soon(send)


def answers(broker_url: str) -> bool:
    def connect() -> None:
        with _sender(broker_url).connection_for_write() as connection:
            connection.channel()

    return _succeeds_soon(connect)
