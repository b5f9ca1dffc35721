"""Runs the benchmarks: every function named `bench_*` in the other modules of this folder.

    run.py [MODULE | MODULE.CASE]...

Exits with 1 if a case failed to run. A goal that is missed is shown and counted, but is no failure.
"""

import importlib
import os
import platform
import sys
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path

import measure

NOT_AREAS = ("run", "measure", "inputs", "jobs", "peers")


def cases() -> Iterator[tuple[str, Callable[[], None]]]:
    for path in sorted(Path(__file__).parent.glob("*.py")):
        if path.stem not in NOT_AREAS:
            for name, function in vars(importlib.import_module(path.stem)).items():
                if name.startswith("bench_"):
                    yield f"{path.stem}.{name.removeprefix('bench_')}", function


def processor() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    return next((line.split(": ")[1] for line in lines if line.startswith("model name")), platform.machine())


def main(wanted: list[str]) -> int:
    known = dict(cases())
    for word in wanted:
        if not any(word in (name, name.split(".")[0]) for name in known):
            sys.exit(f"There is no benchmark '{word}'. Choose from: {', '.join(known)}.")
    print(f"{processor()}, {os.cpu_count()} cores, {platform.system()}")
    absent = failed = 0
    for name, function in known.items():
        if wanted and name not in wanted and name.split(".")[0] not in wanted:
            continue
        print(f"\n{name}", flush=True)
        try:
            function()
        except measure.Absent as reason:
            absent += 1
            print(f"  NOT RUN: {reason}")
        except Exception:
            failed += 1
            traceback.print_exc()
    met = measure.verdicts.count(True)
    print(f"\n{met} goals met, {len(measure.verdicts) - met} missed; {absent} cases not run, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
