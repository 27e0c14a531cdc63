"""One `decider agent` process, and the socket to it."""

import contextlib
import os
import shlex
import signal
import subprocess
import sys
import tempfile
import time
import weakref
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import msgpack
import zmq

PROTOCOL = 1

# ZeroMQ does not say when a peer has gone, so each wait looks at the process this often.
_LOOK_EVERY_MS = 50
_FIRST_NOTICE_SECONDS = 5.0
_GOODBYE_SECONDS = 3.0
# A socket's whole path has at most 104 bytes.
_LONGEST_TEMPORARY_FOLDER = 70
_STDERR = 2


class DeciderError(RuntimeError):
    """Decider refused its input, failed or was killed. The next reset starts it again."""


class Connection:
    """Starts Decider. It ends on close, when it is collected, and when Python does."""

    def __init__(self, program: Sequence[str], arguments: Sequence[str], directory: Path) -> None:
        self._name = shlex.join(program)
        self._owner = os.getpid()
        self._pack = msgpack.Packer().pack
        # A context of its own is safe in a forked worker, where the parent's has no thread.
        self._socket: zmq.Socket[bytes] = zmq.Context().socket(zmq.DEALER)
        self._socket.rcvtimeo = self._socket.sndtimeo = _LOOK_EVERY_MS
        self._socket.linger = 0

        base = tempfile.gettempdir()
        if len(os.fsencode(base)) > _LONGEST_TEMPORARY_FOLDER:
            base = "/tmp"
        # The folder is private, and gone once Decider has connected.
        with tempfile.TemporaryDirectory(prefix="decider-gym-", dir=base) as folder:
            endpoint = f"ipc://{folder}/s"
            self._socket.bind(endpoint)
            ours = [f"--connect={endpoint}", f"--protocol={PROTOCOL}", f"--parent={self._owner}"]
            self._process = self._start([*program, "agent", *ours, *arguments], directory)
            self._finalizer = weakref.finalize(
                self, _stop, self._owner, self._process, self._socket
            )
            self.exchange(None, awaited="to connect")

    def _start(self, command: Sequence[str], directory: Path) -> "subprocess.Popen[bytes]":
        try:
            # In a session of its own, it does not hear a debugger's Ctrl-C.
            return subprocess.Popen(
                command,
                cwd=directory,
                stdin=subprocess.DEVNULL,
                stdout=_STDERR,
                start_new_session=True,
            )
        except OSError as error:
            self._socket.context.destroy()
            raise DeciderError(f"cannot start {self._name}: {error}") from error

    @property
    def is_open(self) -> bool:
        """Whether it can be used here. One that a fork inherited stays its parent's."""
        return self._finalizer.alive and self._owner == os.getpid()

    def close(self) -> None:
        self._finalizer()

    def exchange(self, message: Sequence[Any] | None, awaited: str = "") -> list[Any]:
        """Sends the message, if any, and returns the next one.

        No wait has a deadline. A long one is reported if `awaited` says what it is for.
        """
        try:
            if message is not None:
                self._send(self._pack(message))
            answer: list[Any] = msgpack.unpackb(self._receive(awaited), unicode_errors="replace")
            if answer[0] == "error":
                raise DeciderError(answer[1])
        except BaseException:
            # After Ctrl-C too: an answer that is still on its way would be taken for the next.
            self.close()
            raise
        return answer

    def _send(self, frame: bytes) -> None:
        while self._process.returncode is None:
            try:
                self._socket.send(frame)
                return
            except zmq.Again:
                self._process.poll()

    def _receive(self, awaited: str) -> bytes:
        began, notice_after = time.monotonic(), _FIRST_NOTICE_SECONDS
        while True:
            try:
                return self._socket.recv()
            except zmq.Again:
                pass
            # Its last words may come just before its end, so they get one more wait.
            if self._process.returncode is not None:
                raise DeciderError(f"{self._name} {_how_it_ended(self._process.returncode)}")
            self._process.poll()
            waited = time.monotonic() - began
            if awaited and waited > notice_after:
                notice = f"decider_gym: waiting for {self._name} {awaited} ({waited:.0f} s)"
                print(notice, file=sys.stderr, flush=True)
                notice_after = 3 * waited


def _how_it_ended(code: int) -> str:
    if code < 0:
        return f"was ended by signal {-code} ({signal.strsignal(-code)})"
    return f"exited with code {code}; what it said is on standard error"


def _stop(owner: int, process: "subprocess.Popen[bytes]", socket: "zmq.Socket[bytes]") -> None:
    if os.getpid() != owner:
        return
    try:
        # Decider ends its simulator and removes its files, whichever way it is asked.
        try:
            socket.send(msgpack.packb(["close"]), zmq.DONTWAIT)
        except zmq.ZMQError:
            _signal(process, signal.SIGTERM)
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(_GOODBYE_SECONDS)
    finally:
        _signal(process, signal.SIGKILL)
        process.wait()
        socket.close()
        socket.context.term()


def _signal(process: "subprocess.Popen[bytes]", number: signal.Signals) -> None:
    """Signals the whole group, since the process may be a wrapper around Decider."""
    if process.poll() is None:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, number)
