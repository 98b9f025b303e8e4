"""Python's side of sharing a process with Node. One copy serves every thread and every copy of the
package, so a change to what JavaScript calls needs a new key in process-helper.ts.

It runs at each start: it imports nothing that `python -c pass` does not. Each function that
JavaScript calls takes bytes, and returns nothing or a list of bytes.
"""

import _signal
import _thread
import sys
from _thread import RLock, get_ident

# Not `os`, which is absent without `site`.
system = __import__("nt" if sys.platform == "win32" else "posix")

# JavaScript reads these without the GIL.
WORKERS, INTERRUPTED = range(2)
counters = memoryview(bytearray(8)).cast("i")
counter_bytes = counters.obj

# The JavaScript threads that use this interpreter, and whether each is a Worker.
node_threads: "dict[int, bool]" = {}
notes: "dict[bytes, bytes]" = {}
outputs: "dict[int, Output]" = {}


class Output:
    """Takes over the writing of one standard stream.

    Node writes to the same file, so nothing may wait in a buffer once JavaScript runs again. Node
    may also make the file non-blocking at any time, where Python's own writer would lose data.
    """

    def __init__(self, stream: object) -> None:
        self.stream = stream
        self.buffer = stream.buffer
        self.raw = getattr(self.buffer, "raw", self.buffer)
        self.write_raw = self.raw.write
        self.was_unbuffered = stream.write_through
        self.lock = RLock()
        self.partial_line = b""
        # Not None while Node has earlier output queued, which this must follow.
        self.diverted: "list[bytes] | None" = None
        stream.reconfigure(write_through=True)
        self.buffer.write = self.write
        self.buffer.flush = self.flush

    def write(
        self, data: bytes, /, ident: object = get_ident, threads: object = node_threads
    ) -> int:
        # The defaults outlive the module's globals, for destructors that print at the very end.
        if type(data) is not bytes:
            data = memoryview(data).tobytes()
        text, self.partial_line = self.partial_line + data, b""
        # `print` writes in pieces. Joining them keeps the lines of Python's threads apart.
        if ident() in threads or self.was_unbuffered or b"\n" in data or len(text) > 8192:
            self.send(text)
        else:
            self.partial_line = text
        return len(data)

    def flush(self) -> None:
        text, self.partial_line = self.partial_line, b""
        if text:
            self.send(text)

    def send(self, text: bytes, is_finalizing: object = sys.is_finalizing) -> None:
        if self.diverted is not None:
            self.diverted.append(text)
        elif is_finalizing():
            # A daemon thread may have been stopped with the lock held.
            self.send_whole(text)
        else:
            with self.lock:
                self.send_whole(text)

    def send_whole(self, text: bytes) -> None:
        count = self.write_raw(text)
        while count != len(text):
            if count is None:
                self.wait()
            else:
                text = memoryview(text)[count:]
            count = self.write_raw(text)

    def wait(self, is_finalizing: object = sys.is_finalizing) -> None:
        if not is_finalizing():
            import select

            select.select([], [self.raw], [])

    def give_back(self) -> None:
        del self.buffer.write, self.buffer.flush
        self.stream.reconfigure(write_through=self.was_unbuffered)


def connect_outputs() -> None:
    for descriptor, stream in ((1, sys.__stdout__), (2, sys.__stderr__)):
        try:
            outputs[descriptor] = Output(stream)
        except (AttributeError, ValueError):
            pass  # Absent, closed or replaced by start-up code.


def divert(descriptor: bytes) -> None:
    if int(descriptor) in outputs:
        outputs[int(descriptor)].diverted = []


def take_diverted(descriptor: bytes, then: bytes) -> "list[bytes]":
    output = outputs.get(int(descriptor))
    if output is None or output.diverted is None:
        return []
    taken, output.diverted = output.diverted, None if then == b"stop" else []
    return [b"".join(taken)]


set_signal = _signal.signal


class Handlers:
    """Stands in for `signal.signal`, and tells signals/handlers.ts when Node's handler must return."""

    BEFORE_CHANGE, AFTER_CHANGE, AFTER_RESTORING = range(3)

    def __init__(self, report: object) -> None:
        self.report = report
        self.owner = get_ident()
        self.__doc__ = set_signal.__doc__
        self.__wrapped__ = set_signal
        # For each signal that Python code has taken, the handler that it was told had been there.
        self.originals: "dict[int, object]" = {}

    def __call__(self, number: int, handler: object, /) -> object:
        if get_ident() != self.owner:
            return set_signal(number, handler)
        is_taken = number in self.originals
        original = self.originals[number] if is_taken else _signal.getsignal(number)
        if original is None and handler is None:
            handler = _signal.SIG_DFL
        # asyncio gives a signal back by setting what `python` starts with.
        is_restoring = (
            handler is original
            or (handler is _signal.SIG_DFL and original in (None, interrupt))
            or (is_taken and number == _signal.SIGINT and handler is _signal.default_int_handler)
        )
        self.report(self.BEFORE_CHANGE, number)
        if is_restoring:
            previous = set_signal(number, _signal.SIG_DFL if original is None else original)
            self.originals.pop(number, None)
        else:
            previous = set_signal(number, handler)
            self.originals[number] = original
        self.report(self.AFTER_RESTORING if is_restoring else self.AFTER_CHANGE, number)
        return previous


def follow_handlers(report: object) -> None:
    _signal.signal = Handlers(report)


def give_signals_back() -> None:
    """Before the thread leaves Python, or ends it, which would leave each of them at its default."""
    handlers = _signal.signal
    if isinstance(handlers, Handlers) and handlers.owner == get_ident():
        for number, original in list(handlers.originals.items()):
            handlers(number, original)
        _signal.signal = set_signal


def set_handler(number: int, handler: object) -> None:
    try:
        set_signal(number, handler)
    except ValueError:
        pass  # Another thread made an attempt to start first, so Python takes that for its main one.


def disown_signals() -> "list[bytes]":
    """Makes Python take Node's handlers for the default, and lists those to be put back.

    Python otherwise knows them as None, which code that saves and restores a handler cannot restore.
    """
    numbers = []
    for number in (_signal.SIGINT, _signal.SIGTERM):
        if _signal.getsignal(number) in (None, _signal.default_int_handler, interrupt):
            set_handler(number, _signal.SIG_DFL)
            numbers.append(b"%d" % number)
    return numbers


def interrupt(number: int, frame: object) -> None:
    counters[INTERRUPTED] = 1
    raise KeyboardInterrupt


def handle_interrupts() -> None:
    handler = _signal.getsignal(_signal.SIGINT)
    set_handler(_signal.SIGINT, handler if callable(handler) else interrupt)


def after_fork() -> None:
    """The child has no Node, whose handlers would pass its signals to the parent."""
    _signal.signal = set_signal
    for number in range(1, 32):
        handler = _signal.getsignal(number)
        if number == _signal.SIGINT and handler in (None, _signal.SIG_DFL, interrupt):
            _signal.signal(number, _signal.default_int_handler)
        elif handler in (None, _signal.SIG_DFL) and number not in (_signal.SIGKILL, _signal.SIGSTOP):
            _signal.signal(number, _signal.SIG_DFL)
    while outputs:
        output = outputs.popitem()[1]
        if not output.raw.closed:
            output.give_back()


def set_up() -> None:
    # gevent and eventlet replace these functions, and the library's own threads must stay real ones.
    _thread._cpython_ffi = type(sys.implementation)(**vars(_thread), notes=notes)
    connect_outputs()
    if hasattr(system, "register_at_fork"):
        system.register_at_fork(after_in_child=after_fork)


def set_argv(*arguments: bytes) -> None:
    sys.argv[:] = [argument.decode() for argument in arguments]


def add_paths(*folders: bytes) -> None:
    encoding = sys.getfilesystemencoding(), sys.getfilesystemencodeerrors()
    names = dict.fromkeys(folder.decode(*encoding) for folder in folders)
    sys.path[:0] = [name for name in names if name not in sys.path]


def add_working_folder() -> None:
    if not sys.flags.isolated and not getattr(sys.flags, "safe_path", False):
        sys.path.insert(0, "")


def note(name: bytes, *value: bytes) -> "list[bytes]":
    """Keeps a value for the other threads, if one is given, and returns the one that is kept."""
    if value:
        notes[name] = value[0]
    return [notes[name]] if name in notes else []


def read_sys(*names: bytes) -> "list[bytes]":
    values = []
    for name in names:
        value = getattr(sys, name.decode(), None) or ""
        values += value if name in (b"path", b"argv") else [value]
    return [str(value).encode(errors="replace") for value in values]


def attach(kind: bytes) -> None:
    node_threads[get_ident()] = kind == b"worker"
    counters[WORKERS] = sum(node_threads.values())


def detach() -> None:
    # A terminated Worker cannot be told of any more changes.
    if getattr(_signal.signal, "owner", None) == get_ident():
        _signal.signal = set_signal
    node_threads.pop(get_ident(), None)
    counters[WORKERS] = sum(node_threads.values())


def count_threads() -> "list[bytes]":
    return [b"%d" % len(node_threads)]


def finish() -> None:
    """Runs ending.py, once for each time that it was noted."""
    source = notes.pop(b"ending", None)
    if source:
        exec(compile(source, "<cpython-ffi ending>", "exec"), {"__name__": "cpython_ffi_ending"})


def exit_despite_workers(status: bytes) -> None:
    """Node waits for its Workers, and cannot stop one that is inside a call to Python."""
    import time

    def watch() -> None:
        time.sleep(0.5)
        if counters[WORKERS]:
            system._exit(int(status))

    _thread._cpython_ffi.start_new_thread(watch, ())
