"""The page's HTTP server, in a thread of its own.

Each browser asks for the latest state a few times a second. Nothing is queued for a browser and
nothing waits for one, so a slow one holds up no one else.
"""

import asyncio
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

from pvpeak.errors import PvpeakError
from pvpeak.web.access import LOOPBACK, Access, Address, is_same_origin
from pvpeak.web.buttons import ACTIONS, Buttons
from pvpeak.web.feed import Feed

_USUAL_PORT = 8765
_STATIC = Path(__file__).with_name("static")
# Windows may map .js to plain text, which a browser refuses to run.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_HEADERS = {
    # Nothing loads from elsewhere, and no other site can frame the buttons.
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
        "frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


@contextmanager
def serve_page(address: Address | None, feed: Feed, buttons: Buttons) -> Iterator[str]:
    """Serve the page while the block runs, and yield its URL."""
    with _listen(address) as listener:
        access = Access(address.host if address else LOOPBACK, Address(*listener.getsockname()[:2]))
        routes = _Routes(access, feed, buttons)
        runner = web.AppRunner(routes.application(), access_log=None, shutdown_timeout=0.2)
        loop = asyncio.new_event_loop()
        thread = threading.Thread(target=loop.run_forever, daemon=True)
        thread.start()
        try:
            asyncio.run_coroutine_threadsafe(_start(runner, listener), loop).result()
            yield access.url
        finally:
            asyncio.run_coroutine_threadsafe(runner.cleanup(), loop).result()
            loop.call_soon_threadsafe(loop.stop)
            thread.join()
            loop.close()


def _listen(address: Address | None) -> socket.socket:
    if address is None:
        with suppress(OSError):
            return socket.create_server((LOOPBACK, _USUAL_PORT))
        address = Address(LOOPBACK, 0)  # any free port
    family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
    try:
        return socket.create_server((address.host, address.port), family=family)
    except OSError as error:
        raise PvpeakError(
            f"Cannot serve the page on {address.host}, port {address.port}: {error.strerror}. "
            "Choose another with --listen, where port 0 takes any that is free.",
            code="listen",
        ) from None


async def _start(runner: web.AppRunner, listener: socket.socket) -> None:
    await runner.setup()
    await web.SockSite(runner, listener).start()


def _page_files() -> dict[str, Path]:
    """Return each file of the page by its URL. The chart script is in plotly's own package."""
    plotly = find_spec("plotly")
    if plotly is None or plotly.origin is None:
        raise PvpeakError("The page needs plotly, which is missing. Install pvpeak again.")
    files = {f"/{path.name}": path for path in _STATIC.iterdir() if path.suffix in _TYPES}
    files["/"] = _STATIC / "index.html"
    files["/plotly.js"] = Path(plotly.origin).with_name("package_data") / "plotly.min.js"
    return files


class _Routes:
    def __init__(self, access: Access, feed: Feed, buttons: Buttons) -> None:
        self._access, self._feed, self._buttons = access, feed, buttons
        self._files = _page_files()

    def application(self) -> web.Application:
        application = web.Application(middlewares=[self._guard])
        application.add_routes([web.get(url, self._file) for url in self._files])
        application.add_routes(
            [
                web.get("/api/now", self._now),
                web.get("/api/past", self._past),
                web.post("/api/{action}", self._press),
            ]
        )
        return application

    @web.middleware
    async def _guard(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        if self._access.knows_host(request.headers.get("Host", "")):
            response = await handler(request)
        else:
            response = _refusal(403, "Open the page by the address that the terminal printed.")
        response.headers.update(_HEADERS)
        return response

    async def _file(self, request: web.Request) -> web.StreamResponse:
        path = self._files[request.path]
        return web.FileResponse(
            path, headers={"Content-Type": f"{_TYPES[path.suffix]}; charset=utf-8"}
        )

    async def _now(self, _: web.Request) -> web.Response:
        needs_token = self._access.token is not None
        return web.json_response(
            self._feed.now() | self._buttons.state() | {"needs_token": needs_token}
        )

    async def _past(self, _: web.Request) -> web.Response:
        return web.json_response(self._feed.past())

    async def _press(self, request: web.Request) -> web.Response:
        action = request.match_info["action"]
        token = request.headers.get("Authorization", "").removeprefix("Bearer ")
        if not is_same_origin(request.headers.get("Origin"), request.headers["Host"]):
            return _refusal(403, "Commands are taken only from this page.")
        if not self._access.accepts_token(token):
            return _refusal(403, "Open the whole address that the terminal printed, token and all.")
        if action not in ACTIONS:
            return _refusal(404, f"The commands are {', '.join(ACTIONS)}.")
        if not self._feed.connected:
            return _refusal(409, "The board is not answering.")
        if not self._buttons.press(action):
            return _refusal(409, "The board is busy with the last command.")
        return web.json_response({"message": ACTIONS[action].doing}, status=202)


def _refusal(status: int, message: str) -> web.Response:
    return web.json_response({"message": message}, status=status)
