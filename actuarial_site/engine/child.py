"""The process that computes. It reads one JSON order a line, and answers with JSON events."""

import json
import os
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from actuarial_site.core import registry
from actuarial_site.core.errors import InputError

from .disk import is_disk_full
from .orders import carry_out

NICENESS = 10


def main() -> None:
    # Events get a channel of their own, so that a library's print cannot corrupt them.
    events = os.fdopen(os.dup(sys.stdout.fileno()), "w", encoding="utf-8")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def tell(event: str, **details: Any) -> None:
        print(json.dumps({"event": event, **details}), file=events, flush=True)

    registry.analyses()
    _give_way()
    orders: SimpleQueue[str] = SimpleQueue()
    threading.Thread(target=_listen, args=(orders,), daemon=True).start()
    while True:
        order = json.loads(orders.get())
        try:
            carry_out(order, lambda share, step: tell("progress", share=float(share), step=step))
        except InputError as error:
            tell("refused", problems=[problem.dump() for problem in error.problems])
        except MemoryError:
            tell("out_of_memory")
        except Exception as error:
            tell("disk_full" if is_disk_full(error) else "crashed", trace=traceback.format_exc())
        else:
            tell("done")


def _give_way() -> None:
    """Pages come first when they share the cores with a computation."""
    if hasattr(os, "nice"):
        os.nice(NICENESS)
        # Linux may share the cores between sessions first, and this process leads its own.
        with suppress(OSError):
            Path("/proc/self/autogroup").write_text(str(NICENESS))


def _listen(orders: SimpleQueue[str]) -> None:
    for line in sys.stdin:
        orders.put(line)
    # The worker is gone: nobody is left to store what is being computed.
    os._exit(0)


if __name__ == "__main__":
    main()
