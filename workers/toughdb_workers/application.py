"""The Celery application and its schedule."""

import atexit
from contextlib import ExitStack
from typing import Any

from celery import Celery, platforms, signals
from celery.schedules import crontab

from toughdb.db.connection import server_url
from toughdb.errors import ToughdbError
from toughdb.recompute.broker import celery_options
from toughdb.settings import Settings, load_settings

_DAY_S = 86_400


def schedule(settings: Settings) -> dict[str, dict[str, Any]]:
    """A message expires when the next is due, so workers that were away skip the old ones."""
    nightly = crontab(hour=settings.check_at.hour, minute=settings.check_at.minute)
    jobs = {
        "toughdb.sweep": (settings.sweep_seconds, settings.sweep_seconds),
        "toughdb.check": (settings.check_seconds or nightly, settings.check_seconds or _DAY_S),
    }
    if settings.inbox:
        jobs["toughdb.scan_inbox"] = (settings.inbox_seconds, settings.inbox_seconds)
    # The floor allows for clocks that differ between machines.
    return {
        task: {"task": task, "schedule": when, "options": {"expires": max(life, 60)}}
        for task, (when, life) in jobs.items()
    }


try:
    settings = load_settings()
    # Celery's default would be a RabbitMQ on this machine. The start is refused below instead.
    _shared_options = celery_options(settings.broker_url or "memory://")
except ToughdbError as error:
    raise SystemExit(str(error)) from None

app = Celery("toughdb")
app.conf.update(
    _shared_options,
    beat_schedule=schedule(settings),
    beat_sync_every=1,
    # Lets a health check ping a beat that runs on its own.
    beat_enable_remote_control=True,
    # There are no results, so beat need not schedule their removal.
    result_expires=None,
    timezone="UTC",
    # Together these keep a busy worker from holding a message that an idle one could take.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    broker_transport_options={
        "socket_timeout": 5,
        "socket_connect_timeout": 5,
        "socket_keepalive": True,
        # Acknowledge in memory only. An acknowledgement that Redis fails to take keeps its prefetch slot
        # for good, and the worker stops taking work. The sweep makes up for a dead worker's messages.
        "ack_emulation": False,
    },
)


@signals.worker_init.connect
@signals.beat_init.connect
def _require_broker(**_: Any) -> None:
    # Celery takes an address without a scheme for RabbitMQ's, and would try it for ever.
    if "://" not in (settings.broker_url or ""):
        raise SystemExit(
            "Workers need Redis. Set TOUGHDB_BROKER_URL, for example to redis://localhost:6379/0"
        )


@signals.beat_embedded_init.connect
def _end_with_the_worker(**_: Any) -> None:
    """Left behind by a killed worker, this beat would keep the schedule's file from the next one."""
    platforms.set_pdeathsig("SIGKILL")  # type: ignore[attr-defined]


@signals.worker_init.connect
def _keep_embedded_server_up(**_: Any) -> None:
    """Each task connects for itself, after the fork. Without this, each would also start and stop the server."""
    stack = ExitStack()
    try:
        stack.enter_context(server_url(settings))
    except ToughdbError as error:
        raise SystemExit(str(error)) from None
    atexit.register(stack.close)
