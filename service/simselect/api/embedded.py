"""The service inside a user's own program, with no socket."""

import asyncio
import os
import secrets
import shutil
import tempfile
import threading
import weakref
from collections.abc import Coroutine
from concurrent.futures import CancelledError
from contextlib import AsyncExitStack, closing
from pathlib import Path
from typing import Any, TypeVar

import httpx
from pydantic import SecretStr

from simselect.api.app import create_app
from simselect.api.config import Config
from simselect.store.database import Database

T = TypeVar("T")


class _Loop:
    """In a thread of its own, since a notebook's loop is busy with the user's cell."""

    def __init__(self) -> None:
        self.stack, self._loop = AsyncExitStack(), asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()
        self._process = os.getpid()

    def run(self, job: Coroutine[Any, Any, T]) -> T:
        if os.getpid() != self._process or self._loop.is_closed():
            job.close()
            raise RuntimeError("a local client serves only its own process, until it is closed")
        return asyncio.run_coroutine_threadsafe(job, self._loop).result()

    async def _close(self) -> None:
        await self.stack.aclose()
        for task in (rest := asyncio.all_tasks() - {asyncio.current_task()}):
            task.cancel()
        await asyncio.gather(*rest, return_exceptions=True)

    def close(self) -> None:
        if os.getpid() != self._process:
            return None
        if threading.current_thread() is self._thread:  # Garbage is collected in any thread.
            return threading.Thread(target=self.close).start()
        self.run(self._close())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        return self._loop.close()


class Embedded(httpx.BaseTransport):
    """Without a `database` it has one in a temporary folder, which goes when it is closed."""

    def __init__(self, database: str | None) -> None:
        self._loop, self.token = _Loop(), secrets.token_hex(16)
        self._finalize = weakref.finalize(self, self._loop.close)
        self.scratch: Path | None = None
        try:
            if database is None:
                folder = tempfile.mkdtemp(prefix="simselect-local-")
                self.scratch, database = Path(folder), f"{folder}/local.db"
                self._loop.stack.callback(shutil.rmtree, folder, ignore_errors=True)
            self._start(database)
        except BaseException:
            self.close()
            raise

    def _start(self, url: str) -> None:
        with closing(Database(url)) as database:
            path = getattr(database.backend, "path", None)
            self.location = str(path.resolve() if path else database)
        app = create_app(Config(database=url, admin_token=SecretStr(self.token)))
        self._loop.run(self._loop.stack.enter_async_context(app.router.lifespan_context(app)))
        self._transport = httpx.ASGITransport(app)

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        transport = self._transport

        async def ask() -> httpx.Response:
            answer = await transport.handle_async_request(request)
            return httpx.Response(
                answer.status_code, headers=answer.headers, content=await answer.aread()
            )

        request.read()
        try:
            return self._loop.run(ask())
        except CancelledError:
            raise RuntimeError("the local client was closed") from None

    def close(self) -> None:
        self._finalize()
