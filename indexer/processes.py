"""What every helper process does first, and how many of them the machine has room for."""

import gc
import os
import signal
import sys
import threading
import time


def cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def collect_seldom(after_objects: int = 1_000_000) -> None:
    """Statements are many small containers without cycles, which the collector would scan again and again."""
    gc.freeze()
    gc.set_threshold(after_objects)


def serve_only(parent: int) -> None:
    """Leave Ctrl-C to the parent, which stops its helpers, and end with it however it ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_exit_when_orphaned, args=(parent,), daemon=True).start()


def _exit_when_orphaned(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.2)
    os._exit(1)
