# SPDX-License-Identifier: GPL-2.0
"""Carries connections from the host's loopback to the guest's.

They travel over a serial port, so the guest needs no network and cannot open a
connection itself. guest/vboard-forward.c is the other end.
"""
import itertools
import queue
import socket
import struct
import threading
from contextlib import suppress
from typing import Callable, Sequence

from .cache import Failure

LOOPBACK = "127.0.0.1"
HEADER = struct.Struct("<IHHI")
DATA, CLOSE, TAKEN = range(3)
BLOCK_SIZE = 16384


def _start(work: Callable[..., None], *arguments: object) -> None:
    threading.Thread(target=work, args=arguments, daemon=True).start()


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError:
        raise Failure(f"port {port} of this machine is not free") from None


class Forwarder:
    """Listens at once. QEMU gets guest_end."""

    def __init__(self, ports: Sequence[int]) -> None:
        self.serial, self.guest_end = socket.socketpair()
        self.sending = threading.Lock()
        self.numbers = itertools.count(1)
        self.blocks: dict[int, queue.SimpleQueue[bytes]] = {}
        for port in ports:
            _start(self._accept, _listen(port), port)
        _start(self._sort_blocks)

    def _send(self, channel: int, kind: int, data: bytes = b"",
              port: int = 0) -> None:
        with self.sending, suppress(OSError):
            self.serial.sendall(HEADER.pack(channel, port, kind, len(data))
                                + data)

    def _accept(self, listener: socket.socket, port: int) -> None:
        while True:
            client, _ = listener.accept()
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            channel = next(self.numbers)
            self.blocks[channel] = queue.SimpleQueue()
            self._send(channel, DATA, port=port)
            _start(self._to_guest, client, channel)
            _start(self._to_client, client, channel)

    def _to_guest(self, client: socket.socket, channel: int) -> None:
        with suppress(OSError):
            while data := client.recv(BLOCK_SIZE):
                self._send(channel, DATA, data)
        self._send(channel, CLOSE)

    def _to_client(self, client: socket.socket, channel: int) -> None:
        """The guest ends every connection, with an empty block."""
        while data := self.blocks[channel].get():
            with suppress(OSError):
                client.sendall(data)
            self._send(channel, TAKEN)
        del self.blocks[channel]
        with client, suppress(OSError):
            client.shutdown(socket.SHUT_RDWR)

    def _sort_blocks(self) -> None:
        with self.serial.makefile("rb") as serial, suppress(OSError):
            while len(header := serial.read(HEADER.size)) == HEADER.size:
                channel, _, _, length = HEADER.unpack(header)
                self.blocks[channel].put(serial.read(length))
