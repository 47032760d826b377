"""The web server around the pages: who gets in, and the queue that runs while it does."""

import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from starlette.middleware import Middleware

from ..model.errors import PripError, StorageError
from . import page, state
from .access.gate import Gate
from .access.policy import policy

PAGE_SCRIPT = Path(__file__).with_name("entry.py")


def app_settings() -> dict[str, Any]:
    """The arguments of `st.App`. Ends the process if the address needs a sign-in that isn't set up."""
    try:
        gate = Middleware(Gate, policy=policy())
    except PripError as error:
        print(error, file=sys.stderr)
        raise SystemExit(error.exit_code) from None
    return {"middleware": [gate], "lifespan": _with_queue, "on_script_error": page.explain_failure}


def serve(host: str, port: int | None, open_browser: bool) -> None:
    from streamlit.web.cli import main

    flags = [f"--server.address={host}"]
    flags += [] if port is None else [f"--server.port={port}"]
    flags += [] if open_browser else ["--server.headless=true"]
    main(["run", str(page.DASHBOARD / "app.py"), *flags], prog_name="streamlit")


@asynccontextmanager
async def _with_queue(_app: object) -> AsyncIterator[None]:
    dispatcher = state.dispatcher()
    try:
        dispatcher.store.queue()
    except StorageError as error:
        print(error, file=sys.stderr)
    try:
        yield
    finally:
        dispatcher.close()
