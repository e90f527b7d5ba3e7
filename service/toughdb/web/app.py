"""The web application."""

import logging
import threading
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager
from importlib.metadata import version

from fastapi import FastAPI
from fastapi.staticfiles import StaticFiles
from starlette.concurrency import run_in_threadpool

from toughdb.errors import ToughdbError
from toughdb.recompute.drain import drain
from toughdb.recompute.status import has_backlog
from toughdb.settings import Settings
from toughdb.web import failures
from toughdb.web.api import attachments, edit, health, ingest, loads, names, profiles, views
from toughdb.web.guard import Guard
from toughdb.web.pages import data_sets, materials, pending, planner, sign_in, surveillance, upload, withdraw
from toughdb.web.pool import Pool
from toughdb.web.render import FOLDER
from toughdb.web.staging import Staging

_log = logging.getLogger(__name__)

_SWEEP_S = 1
_TURN_S = 5


def _stand_in_for_workers(pool: Pool, stop: threading.Event) -> None:
    """Without a broker, changes made in plain SQL would stay stale for as long as the server runs."""
    while not stop.wait(_SWEEP_S):
        try:
            with pool.session() as session:
                if has_backlog(session.connection):
                    drain(session.connection, session.settings, seconds=_TURN_S)
        except ToughdbError as error:
            _log.warning("Cannot recompute: %s", error)
            stop.wait(_TURN_S)
        except Exception:  # were this thread to end, pages would wait for their results for ever
            _log.exception("Cannot recompute")
            stop.wait(_TURN_S)


def create_app(settings: Settings, *, public: bool = False, hosts: Collection[str] = ()) -> FastAPI:
    """The pages and the API. `public` and `hosts` are as for `Guard`."""
    pool, staging, stop = Pool(settings), Staging(), threading.Event()

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        sweeper = threading.Thread(target=_stand_in_for_workers, args=(pool, stop), daemon=True)
        if settings.broker_url:
            stop.set()
        sweeper.start()
        yield
        stop.set()
        await run_in_threadpool(sweeper.join)
        pool.close()
        staging.close()

    # The interactive pages that FastAPI offers load their scripts from the internet.
    app = FastAPI(
        title="toughdb",
        version=version("toughdb"),
        description="Load fracture test data, and read the results.",
        openapi_url="/api/v1/openapi.json",
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        lifespan=lifespan,
    )
    for kind in (*failures.EXPECTED, Exception):
        app.add_exception_handler(kind, failures.respond)
    app.state.pool, app.state.staging = pool, staging
    for part in (ingest, loads, edit, attachments, names, profiles, views, health):
        app.include_router(part.router, prefix="/api/v1")
    for part in (data_sets, materials, withdraw, surveillance, planner, upload, sign_in, pending):
        app.include_router(part.router, include_in_schema=False)
    app.mount("/static", StaticFiles(directory=FOLDER / "static"))
    app.add_middleware(Guard, pool=pool, public=public, hosts=[*hosts, *settings.allowed_hosts.split(",")])
    return app
