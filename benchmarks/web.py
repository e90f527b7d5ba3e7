"""The pages with a large archive behind them. `benchmarks.archive` calls this on its databases."""

import socket
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx

from benchmarks.bench import Bench, report, seconds
from toughdb.db.queries.browse import DATA_SET_ORDERS
from toughdb.db.session import Session

CLIENTS, REQUESTS_EACH = 20, 10

_LISTS = {
    "The list": ["/", "/?page=15"],
    "The list in its slowest order": [f"/?sort=-{key}" for key in DATA_SET_ORDERS],
    "The list, searched": ["/?q=synthetic-00007", "/?q=nothing"],
    "The list, searched for a word that all hold, and sorted by T0": ["/?q=unirr&sort=t0_c"],
}


@contextmanager
def _served(on: Bench, session: Session) -> Iterator[httpx.Client]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with (
        on.process(session, "Serving on", "toughdb", "serve", "--port", port),
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False) as client,
    ):
        yield client


def _timed(client: httpx.Client, path: str) -> float:
    return seconds(lambda: client.get(path).raise_for_status(), 7)


def _crowd(client: httpx.Client) -> tuple[float, int]:
    def browse(number: int) -> int:
        paths = [
            "/",
            "/?q=synthetic-00007",
            f"/data-sets/{number + 1}",
            "/api/v1/views/t0?material=synthetic-000007",
            "/api/v1/health",
        ]
        return sum(client.get(paths[i % len(paths)]).status_code != 200 for i in range(REQUESTS_EACH))

    errors: list[int] = []
    with ThreadPoolExecutor(CLIENTS) as threads:
        return seconds(lambda: errors.extend(threads.map(browse, range(CLIENTS)))), sum(errors)


def pages(on: Bench, small: tuple[int, Session], large: tuple[int, Session]) -> None:
    measured = []
    for _, session in (small, large):
        with _served(on, session) as client:
            lists = {name: max(_timed(client, path) for path in paths) for name, paths in _LISTS.items()}
            measured.append((lists, _timed(client, "/data-sets/7"), *_crowd(client)))
    (few, few_page, few_crowd, _), (many, many_page, many_crowd, errors) = measured
    stored, base = f"{large[0]:,} stored", f"{small[0]:,} stored"
    for name in _LISTS:
        report(f"{name}, {stored}", f"{many[name] * 1e3:.0f} ms", f"{base} {few[name] * 1e3:.0f} ms")
    report(
        f"A data set's page with its plot, {stored}",
        f"{many_page * 1e3:.0f} ms",
        f"{base} {few_page * 1e3:.0f} ms",
    )
    report(
        f"{CLIENTS} clients at once, {REQUESTS_EACH} requests each, {stored}",
        f"{many_crowd:.1f} s, {errors} errors",
        f"{base} {few_crowd:.1f} s",
    )
