"""python start.py benchmark [NAME ...]"""

import importlib
import os
import sys

NAMES = [
    "labs",
    "book",
    "kernels",
    "scaling",
    "chapters",
    "grading",
    "coverage",
    "designs",
    "sweep",
    "checks",
    "stability",
]

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(NAMES):
        sys.exit(f"The benchmarks are: {', '.join(NAMES)}.")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # both sides of a ratio get one core
    for name in sys.argv[1:] or NAMES:
        print(f"\n== {name}", flush=True)
        importlib.import_module(f"benchmarks.{name}").main()
