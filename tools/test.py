"""Run pytest on every core, keeping the cells of a notebook together and in order."""

import os
import sys

import pytest

if __name__ == "__main__":
    for threads in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):  # the workers fill the cores
        os.environ.setdefault(threads, "1")
    workers = str(min(os.cpu_count() or 1, 4))
    # In the order of `testpaths`: the long browser tests early, and the short notebooks last.
    sharing = ["-n", workers, "--dist", "loadscope", "--no-loadscope-reorder"]
    sys.exit(pytest.main([*sharing, *sys.argv[1:]]))
