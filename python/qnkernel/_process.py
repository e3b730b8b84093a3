"""A `qn session` process, and the lines of JSON that go to and from it (see cmd/qn/session.go)."""

import contextlib
import functools
import io
import json
import os
import queue
import subprocess
import threading
import weakref
from collections.abc import Callable, Sequence
from importlib import metadata
from pathlib import Path
from typing import IO, Any

from qnkernel._errors import ProcessError, from_reply

Reply = dict[str, Any]


@functools.cache
def packaged_executable() -> str:
    """Ask pip's record where it put the binary, since the PATH may not lead to it, or may lead to another."""
    with contextlib.suppress(metadata.PackageNotFoundError):
        package = metadata.distribution("qnkernel")
        recorded = [Path(str(file.locate())) for file in package.files or () if file.name in ("qn", "qn.exe")]
        # pip install --target moves the scripts after it has recorded them.
        moved = [Path(str(package.locate_file(f"bin/{name}"))) for name in ("qn", "qn.exe")]
        for path in recorded + moved:
            if path.is_file():
                return str(path.resolve())
    raise ProcessError("The qn command was not installed with this package. Install it again, or set QN_EXECUTABLE.")


def _forward(stream: IO[bytes], lines: queue.SimpleQueue[bytes]) -> None:
    """Read in a thread, where no KeyboardInterrupt can lose half a line. An empty line marks the end."""
    with stream:
        for line in stream:
            if line.endswith(b"\n"):
                lines.put(line)
    lines.put(b"")


def _end(child: subprocess.Popen[bytes]) -> None:
    child.kill()
    child.wait()
    with contextlib.suppress(OSError):
        assert child.stdin
        child.stdin.close()


class Process:
    """Runs one request at a time, from any thread."""

    def __init__(self) -> None:
        executable = os.environ.get("QN_EXECUTABLE") or packaged_executable()
        try:
            self._child = subprocess.Popen([executable, "session"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        except OSError as error:
            raise ProcessError(f"{executable} could not be started: {error.strerror}.") from None
        self.close = weakref.finalize(self, _end, self._child)
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._last_id = 0
        self._owner = os.getpid()
        _processes.add(self)
        threading.Thread(target=_forward, args=(self._child.stdout, self._lines), daemon=True).start()

    def run(
        self, code: str, assignments: Sequence[str], receive: Callable[[Reply], None], followed_by: str = ""
    ) -> None:
        """Hand each output and each report of progress to `receive`. If this is interrupted, so is qn."""
        if os.getpid() != self._owner:  # before the lock, which a thread of the parent may have held at the fork
            raise ProcessError(
                f"This session belongs to process {self._owner}, and its parameters and models do not survive a fork. "
                "Start a session in each worker, or use qnkernel.sweep."
            )
        with self._lock:
            if not self.close.alive:
                raise ProcessError("This session is closed. Start a new one.")
            self._last_id += 1
            try:
                self._send(id=self._last_id, code=code, set=assignments, later=followed_by, directory=str(Path.cwd()))
                while not (reply := self._next_reply()).get("done"):
                    receive(reply)
            except BaseException:
                self._send(interrupt=True)
                raise
        if "error" in reply:
            raise from_reply(reply["error"])

    def disown(self) -> None:
        """Let go of qn in the child of a fork, and leave it running for the parent."""
        self.close.detach()
        self._child.returncode = 0  # there is nothing here to wait for
        for pipe in (self._child.stdin, self._child.stdout):
            # Closing the buffer itself would send what the parent had half written, or wait for its reader's lock.
            assert isinstance(pipe, io.BufferedWriter | io.BufferedReader)
            pipe.raw.close()

    def _send(self, **request: object) -> None:
        # If the process has gone, the reader says so. The first newline ends a request that an interrupt cut short.
        with contextlib.suppress(OSError, ValueError):
            assert self._child.stdin
            self._child.stdin.write(f"\n{json.dumps(request)}\n".encode())
            self._child.stdin.flush()

    def _next_reply(self) -> Reply:
        while True:
            try:
                line = self._lines.get(timeout=0.1)  # on Windows, Ctrl-C cannot end a wait
            except queue.Empty:
                continue
            if not line:
                self._lines.put(line)
                raise ProcessError(self._obituary())
            reply: Reply = json.loads(line)
            if reply["id"] == self._last_id:  # others belong to a request that was interrupted
                return reply

    def _obituary(self) -> str:
        status = self._child.wait()
        how = f"was killed by signal {-status}, perhaps for lack of memory" if status < 0 else f"exited with {status}"
        return f"The qn process {how}. Its parameters and models are lost."


_processes: weakref.WeakSet[Process] = weakref.WeakSet()


def _disown_all() -> None:
    for process in _processes:
        process.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_all)
