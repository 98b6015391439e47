"""`simselect serve`."""

import os
import socket
import sys
import tempfile
from contextlib import ExitStack
from typing import Annotated

import typer
from pydantic import ValidationError

from simselect.cli.common import DATABASE, DatabaseUrl, Failure, opened, option


def _port(given: str | int) -> int:
    # Kubernetes sets SIMSELECT_PORT=tcp://ADDRESS in every pod, for a Service named simselect.
    port = 8000 if str(given).startswith("tcp://") else int(given)
    if not 1 <= port <= 65535:
        raise typer.BadParameter(f"{port} is not in the range 1 to 65535")
    return port


def serve(
    host: Annotated[
        str, option("The address to listen on.", envvar="SIMSELECT_HOST")
    ] = "127.0.0.1",
    port: Annotated[
        int, option("The port.", envvar="SIMSELECT_PORT", parser=_port, metavar="INTEGER")
    ] = 8000,
    database: DatabaseUrl = DATABASE,
    workers: Annotated[int, option("Server processes.", envvar="SIMSELECT_WORKERS", min=1)] = 1,
    pool_size: Annotated[
        int | None,
        option(
            "The most connections to PostgreSQL from each process; by default 10.",
            envvar="SIMSELECT_POOL_SIZE",
        ),
    ] = None,
    allow_anonymous: Annotated[
        bool,
        option(
            "Listen beyond this machine without tokens: whoever connects is an admin.",
            "--allow-anonymous",
            envvar="SIMSELECT_ALLOW_ANONYMOUS",
        ),
    ] = False,
) -> None:
    """Run the service, its docs and its dashboard."""
    # The arrays are small, and idle BLAS threads would cost memory and time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.update(SIMSELECT_DATABASE=database, SIMSELECT_ALLOW_ANONYMOUS=str(allow_anonymous))
    if pool_size is not None:
        os.environ["SIMSELECT_POOL_SIZE"] = str(pool_size)
    import uvicorn

    _prepare(host)
    _check_port(host, port)
    address = f"http://{f'[{host}]' if ':' in host else host}:{port}"
    if sys.stderr.isatty():
        print(f"Dashboard at {address}/ and API docs at {address}/docs", file=sys.stderr)
    with ExitStack() as stack:
        if workers > 1:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="simselect-metrics-"))
            os.environ["PROMETHEUS_MULTIPROC_DIR"] = folder
        from simselect.api import logs
        from simselect.api.config import Config
        from simselect.api.connection import Connection

        logs.configure(Config().log_level)
        uvicorn.run(
            "simselect.api.app:create_app",
            factory=True,
            host=host,
            port=port,
            workers=workers,
            log_config=None,
            access_log=False,
            server_header=False,
            proxy_headers=False,
            http=Connection,
            ws="none",
            timeout_keep_alive=75,
            timeout_graceful_shutdown=25,
        )


def _prepare(host: str) -> None:
    """Fail here, in plain words, and not in each server process."""
    from simselect.api.access import is_loopback
    from simselect.api.config import Config
    from simselect.store import schema, tokens

    try:
        config = Config()
    except ValidationError as error:
        first = error.errors()[0]
        name, why = str(first["loc"][0]).upper(), first["msg"].removeprefix("Value error, ")
        raise Failure(f"SIMSELECT_{name}: {why}") from None
    with opened(config.database) as database:
        schema.upgrade(database)
        guarded = config.admin_token or tokens.roles(database)
    if not (is_loopback(host) or guarded or config.allow_anonymous):
        raise Failure(
            f"will not listen on {host} without tokens; run `simselect token create NAME --role"
            " admin`, set SIMSELECT_ADMIN_TOKEN, or pass --allow-anonymous"
        )


def _check_port(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        why = os.strerror(error.errno) if error.errno and error.errno > 0 else error
        raise Failure(f"cannot listen on {host}:{port} ({why}); try another --port") from None
