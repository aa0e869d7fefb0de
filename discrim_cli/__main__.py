"""Starts the `discrim` process. What is set here must be set before numpy loads."""

import gc
import os
import signal
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def start() -> None:
    # Batches run side by side on our own threads. BLAS's would only spin against them, and
    # against the other runs of a shell loop.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Importing makes many objects and no garbage.
    gc.set_threshold(400_000)
    try:
        _keep_freed_memory()
        from discrim_cli.cli import main
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)
    code = main()
    gc.freeze()  # spares the exit its last collection
    sys.exit(code)


def _keep_freed_memory() -> None:
    """glibc would hand each batch's arrays back to the system, and fault them in again."""
    if sys.platform == "linux":
        import ctypes

        if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
            mallopt(_M_MMAP_THRESHOLD, 16 << 20)
            mallopt(_M_TRIM_THRESHOLD, 64 << 20)


if __name__ == "__main__":
    start()
