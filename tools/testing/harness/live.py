# SPDX-License-Identifier: GPL-2.0
"""ccdcap live on a running virtual board, and a browser for it."""
import contextlib
import http.client
import json
import os
import shutil
import socket
import subprocess
import time
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping, Optional, TypeVar

from .board import RUN

LOOPBACK = "127.0.0.1"
PATIENCE = 120
Found = TypeVar("Found")


def free_ports(count: int) -> list[int]:
    with contextlib.ExitStack() as stack:
        ports = [stack.enter_context(socket.create_server((LOOPBACK, 0)))
                 .getsockname()[1] for _ in range(count)]
    return ports


def until(find: Callable[[], Optional[Found]]) -> Found:
    deadline = time.monotonic() + PATIENCE
    while not (found := find()):
        assert time.monotonic() < deadline, "it did not happen"
        time.sleep(0.1)
    return found


class Live:
    """The server at port, and a shell in its guest at shell_port"""

    def __init__(self, port: int, shell_port: int = 0) -> None:
        self.port, self.shell_port = port, shell_port
        self.url = f"http://{LOOPBACK}:{port}/"

    def shell(self, commands: str) -> bytes:
        with socket.create_connection((LOOPBACK, self.shell_port),
                                      PATIENCE) as guest:
            guest.sendall(f"(set -e\n{commands}\n) </dev/null 2>&1\n"
                          "printf %3d $?; exit\n".encode())
            said = guest.makefile("rb").read()
        assert said[-3:] == b"  0", said[-2000:]
        return said[:-3]

    def start(self, options: str = "") -> str:
        """Returns what the command printed."""
        return self.shell(f"""
            : >/tmp/said
            ccdcap live -p {self.port} {options} >/tmp/said 2>&1 &
            echo $! >/tmp/pid
            until grep -q Ctrl-C /tmp/said; do
                kill -0 $! || {{ cat /tmp/said; exit 1; }}; sleep 0.05
            done
            cat /tmp/said""").decode()

    def stop(self) -> None:
        self.shell("""
            pid=$(cat /tmp/pid); kill $pid
            while [ -e /proc/$pid/fd/0 ]; do sleep 0.05; done""")

    def open(self, path: str, method: str = "GET",
             headers: Optional[Mapping[str, str]] = None,
             body: Optional[str] = None) -> http.client.HTTPResponse:
        connection = http.client.HTTPConnection(LOOPBACK, self.port, PATIENCE)
        connection.request(method, path, body,
                           {"Connection": "close", **(headers or {})})
        return connection.getresponse()

    def read(self, path: str, method: str = "GET") -> bytes:
        with self.open(path, method) as response:
            assert response.status == 200, response.read()
            return response.read()

    def status(self, wanted: Callable[[Any], object] = bool) -> Any:
        """Follows the status as the page does, until it is as wanted."""
        serial = 0

        def news() -> Any:
            nonlocal serial
            status = json.loads(self.read(f"/status?after={serial}"))
            serial = status["serial"]
            return wanted(status) and status

        return until(news)

    def post(self, **settings: object) -> int:
        query = "&".join(f"{name}={text}" for name, text in settings.items())
        status = json.loads(self.read(f"/settings?{query}", "POST"))
        return int(status["settings"]["change"])

    def choose(self, **settings: object) -> Any:
        """Describes the first frame with these settings."""
        change = self.post(**settings)
        return self.status(lambda status: status.get("frame", {}).get(
            "change") == change)["frame"]


@contextlib.contextmanager
def running_board(*options: object) -> Iterator[Live]:
    live = Live(*free_ports(2))
    words = [RUN, "--forward", live.port, "--forward", live.shell_port,
             *options, "--", "sh", "-c", f"""
        nc -ll -p {live.shell_port} -e sh &
        until netstat -ltn 2>/dev/null | grep -q :{live.shell_port}; do
            sleep 0.01
        done
        mkfifo /tmp/end; echo up; cat /tmp/end"""]
    with subprocess.Popen(list(map(str, words)),
                          stdout=subprocess.PIPE) as board:
        try:
            assert board.stdout and board.stdout.readline() == b"up\n"
            yield live
            live.shell("(sleep 0.1; : >/tmp/end) >/dev/null 2>&1 &")
            assert board.wait(PATIENCE) == 0
        finally:
            board.terminate()


@contextlib.contextmanager
def chromium(folder: Path) -> Iterator[Any]:
    """Selenium's driver of a browser that downloads into folder"""
    # Only the slow tests and the figures install it.
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or "chromium"
    for word in ("headless", "disable-gpu", "disable-quic", "no-first-run",
                 "disable-background-networking", "disable-component-update",
                 "disable-sync", "no-proxy-server",
                 f"user-data-dir={folder / 'profile'}",
                 *["no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(f"--{word}")
    options.add_experimental_option(
        "prefs", {"download.default_directory": str(folder)})
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options=options, service=Service(
            shutil.which("chromedriver") or "chromedriver")) as browser:
        yield browser


def resize(browser: Any, width: int, height: int, phone: bool = False) -> None:
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
        "width": width, "height": height, "mobile": phone,
        "deviceScaleFactor": 1})
