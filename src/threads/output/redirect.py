"""Sends what Python writes and logs to JavaScript, through one queue so that the order is kept.

Any thread adds to the queue and goes on. Only the JavaScript thread takes from it: at once when it
is the one that writes, and otherwise on its event loop's next turn.
"""

from __future__ import annotations

import atexit
import codecs
import io
import os
import sys
from _thread import get_ident
from collections import deque

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

# JavaScript sets these.
on_close: list[Callable[[], object]] = []
post: Any = None

owner, owners_process = get_ident(), os.getpid()
# Each entry has a JavaScript function, its arguments, and where to write if JavaScript has gone.
queue: deque[tuple[Callable[..., object], tuple[object, ...], Any, str]] = deque()
active: list[Redirection] = []
is_posted = is_delivering = False


def send(sink: Callable[..., object], args: tuple[object, ...], stream: Any, text: str) -> None:
    queue.append((sink, args, stream, text))
    if get_ident() == owner:
        deliver()
    else:
        ask_for_turn()


def ask_for_turn() -> None:
    global is_posted
    if not is_posted:
        is_posted = True
        post(take_turn)


def take_turn() -> None:
    global is_posted
    is_posted = False
    deliver()


def deliver() -> None:
    """What arrives meanwhile waits for the next turn, so a function that prints cannot loop."""
    global is_delivering
    if is_delivering or get_ident() != owner:
        return
    try:
        is_delivering = True
        for _ in range(len(queue)):
            if queue:
                sink, args, *_rest = queue.popleft()
                sink(*args)
    finally:
        is_delivering = False
        if queue:
            ask_for_turn()


class Bytes(io.BufferedIOBase):
    """The `buffer` of a `Writer`. A character may be split between two writes."""

    def __init__(self, writer: Writer) -> None:
        self.writer = writer
        self.decoder = codecs.getincrementaldecoder("utf-8")("backslashreplace")

    def write(self, data: Any) -> int:
        if self.writer.sink is None and hasattr(self.writer.earlier, "buffer"):
            return int(self.writer.earlier.buffer.write(data))
        data = memoryview(data).tobytes()
        self.writer.write(self.decoder.decode(data))
        return len(data)

    def writable(self) -> bool:
        return True

    def flush(self) -> None:
        self.writer.flush()

    def fileno(self) -> int:
        return self.writer.fileno()

    def close(self) -> None:
        """A text wrapper around this closes it when it is freed, and others still write to it."""


class Writer(io.TextIOBase):
    """Stands for `sys.stdout` or `sys.stderr`. Once stopped, it writes to the earlier stream."""

    encoding = "utf-8"
    errors = "strict"
    line_buffering = write_through = True

    def __init__(self, attribute: str, sink: Callable[..., object]) -> None:
        self.attribute = attribute
        self.name = f"<{attribute}>"
        self.sink: Callable[..., object] | None = sink
        self.earlier = getattr(sys, attribute)
        self.buffer = Bytes(self)
        self.flush()
        setattr(sys, attribute, self)

    def write(self, text: object) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        if (sink := self.sink) is None:
            if self.earlier is not None:
                self.earlier.write(text)
        elif text:
            send(sink, (text,), self.earlier, text)
        return len(text)

    def writable(self) -> bool:
        return True

    def flush(self) -> None:
        """Code that kept the earlier stream may have written to it."""
        if not getattr(self.earlier, "closed", self.earlier is None):
            self.earlier.flush()

    def fileno(self) -> int:
        """A child process that is given this stream writes to the real one."""
        return super().fileno() if self.earlier is None else int(self.earlier.fileno())

    def reconfigure(self, **options: object) -> None:
        """Text is neither encoded nor buffered here, so there is nothing to change."""

    def close(self) -> None:
        """Whoever kept this stream may go on writing to it."""

    def stop(self) -> None:
        if self.sink is not None:
            self.write(self.buffer.decoder.decode(b"", True))
        self.sink = None
        stream = getattr(sys, self.attribute)
        # Redirections may be undone in any order.
        while isinstance(stream, Writer) and stream.sink is None:
            stream = stream.earlier
        setattr(sys, self.attribute, stream)


def capture_logging(sink: Callable[..., object]) -> Callable[[], None]:
    """Adds a handler to the root logger, and gives the function that removes it."""
    import functools
    import logging

    class Handler(logging.Handler):
        def handle(self, record: logging.LogRecord) -> bool:
            """This takes no lock, for which other threads would wait while JavaScript runs."""
            try:
                message = str(record.getMessage())
                names = str(record.levelname), int(record.levelno), str(record.name)
            except Exception:
                self.handleError(record)
                return False
            error = record.exc_info[1] if record.exc_info else None
            send(sink, (*names, message, error), sys.__stderr__, f"{message}\n")
            return True

    handler, root, earlier = Handler(), logging.getLogger(), logging.basicConfig

    @functools.wraps(earlier)
    def configure(**options: Any) -> None:
        """`basicConfig` does nothing if the root logger has a handler, so it must not see this."""
        was_there = handler in root.handlers
        root.removeHandler(handler)
        try:
            earlier(**options)
        finally:
            if was_there:
                root.addHandler(handler)

    def stop() -> None:
        root.removeHandler(handler)
        if logging.basicConfig is configure:
            logging.basicConfig = earlier

    root.addHandler(handler)
    logging.basicConfig = configure
    return stop


class Redirection:
    """One call of `redirectOutput`. A function that was not given is `None`."""

    def __init__(self, stdout: Any, stderr: Any, logging: Any) -> None:
        self.stops: list[Callable[[], None]] = []
        active.append(self)
        try:
            for attribute, sink in ("stdout", stdout), ("stderr", stderr):
                if sink is not None:
                    self.stops.append(Writer(attribute, sink).stop)
            if logging is not None:
                self.stops.append(capture_logging(logging))
        except BaseException:
            self.undo()
            raise

    def undo(self) -> None:
        if self in active:
            active.remove(self)
        while self.stops:
            self.stops.pop()()
        deliver()


def close() -> None:
    """JavaScript has gone, or this is a forked child, whose parent delivers what is queued."""
    global owner
    owner = -1
    atexit.unregister(deliver)
    for redirection in active[::-1]:
        redirection.undo()
    while queue:
        *_rest, stream, text = queue.popleft()
        if os.getpid() == owners_process and not getattr(stream, "closed", stream is None):
            stream.write(text)


def set_up() -> None:
    on_close.append(close)
    # Python has waited for its threads by then, and the event loop will have no more turns.
    atexit.register(deliver)
