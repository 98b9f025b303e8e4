"""Keeps a greenlet from switching away while JavaScript's frames are on its stack.

A switch saves and restores the C stack, but JavaScript runs on another one, where frames must end
in the order in which they began. Only a thread's main greenlet may switch inside a callback: every
older JavaScript frame is its own, so none can end meanwhile.
"""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

REFUSAL = (
    "A greenlet cannot switch inside a call to a JavaScript function. Wait in Python, before or "
    "after that call, or run the greenlets with callAsync."
)


def refuse() -> None:
    raise RuntimeError(REFUSAL)


def guard() -> Callable[[], None] | None:
    """Called as a callback begins. Gives what to call as it ends, if anything."""
    greenlet: Any = sys.modules.get("greenlet")
    if not hasattr(greenlet, "settrace") or (current := greenlet.getcurrent()).parent is None:
        return None

    def on_switch(event: str, ends: tuple[Any, Any]) -> None:
        if ends[0] is current:
            # This runs in the greenlet that was switched to, which has yet to do anything.
            current.throw(RuntimeError(REFUSAL))
            refuse()
        if earlier_tracer is not None:
            earlier_tracer(event, ends)

    def end() -> None:
        greenlet.settrace(earlier_tracer)
        del attributes["switch_out"]
        attributes.update(earlier_attribute)

    # gevent calls `switch_out` before it switches, which spares the other greenlet the error.
    attributes = vars(current)
    earlier_attribute = {name: attributes[name] for name in attributes.keys() & {"switch_out"}}
    attributes["switch_out"] = refuse
    earlier_tracer = greenlet.settrace(on_switch)
    return end
