"""Runs the linters and the test suites side by side, and ends with one count.

    test.py [CHECK]...

A linter counts as one test. Each check's whole output is kept in out/test/.
"""

import os
import shutil
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[1]
LOGS = ROOT / "out" / "test"
C_WARNINGS = ["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Werror"]


@dataclass(frozen=True)
class Check:
    name: str
    command: list[str]
    is_suite: bool = False

    def run(self) -> Counter[str]:
        start, log = time.monotonic(), LOGS / f"{self.name}.log"
        with log.open("w") as file:
            failed = subprocess.call(self.command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=file, stderr=file) != 0
        counts = count_tests(results_of(self.name)) if self.is_suite else Counter(passed=int(not failed))
        # A suite that crashes, or finds no test, must not pass for want of a recorded failure.
        if (failed or not counts["passed"]) and not counts["failed"]:
            counts["failed"] = 1
        details = log.read_text(errors="replace")[-20000:] if counts["failed"] or counts["skipped"] else ""
        print(f"{details}{self.name:<16}{summary(counts)} ({time.monotonic() - start:.0f} s)", flush=True)
        return counts


def results_of(name: str) -> Path:
    return LOGS / f"{name}.xml"


def count_tests(results: Path) -> Counter[str]:
    """Reads pytest's JUnit file, or dotnet's TRX file."""
    counts: Counter[str] = Counter()
    if results.exists():
        tree = ElementTree.parse(results)
        for case in tree.iterfind(".//testcase"):
            marks = {child.tag for child in case}
            counts["failed" if marks & {"failure", "error"} else "skipped" if "skipped" in marks else "passed"] += 1
        for case in tree.iterfind(".//{*}UnitTestResult"):
            counts[{"Passed": "passed", "NotExecuted": "skipped"}.get(case.attrib["outcome"], "failed")] += 1
    return counts


def summary(counts: Counter[str]) -> str:
    skipped = f", {counts['skipped']} skipped" if counts["skipped"] else ""
    return f"{counts['passed']} passed, {counts['failed']} failed{skipped}"


def lanes() -> list[list[Check]]:
    """The checks of one lane run in order; the .NET ones share their build folders."""
    python = [sys.executable, "-m"]
    c_files = [str(path) for folder in ("examples/c", "tests/c") for path in sorted((ROOT / folder).glob("*.c"))]

    def pytest(name: str) -> Check:
        return Check(name, [*python, "pytest", "-q", "-rsfE", f"--junitxml={results_of(name)}", f"tests/{name}"], True)

    batch = ["-nodeReuse:false", "-tl:off"]
    xunit = ["dotnet", "test", "tests/Texgraft.Tests", "-c", "Release", *batch]
    whitespace = ["dotnet", "format", "whitespace", "--folder", "--exclude", "**/obj/**"]
    # The build checks the rules of style too, in far less time than `dotnet format` takes for them.
    analyzers = ["--no-incremental", "-p:RunAnalyzersDuringBuild=true", "-p:EnforceCodeStyleInBuild=true"]
    return [
        [
            Check("xunit", [*xunit, "--logger", f"trx;LogFileName={results_of('xunit')}"], True),
            Check("analyzers", ["dotnet", "build", "Texgraft.slnx", *analyzers, *batch]),
        ],
        [pytest("blender")],
        [pytest("python")],
        [
            Check("dotnet-format", [*whitespace, "--verify-no-changes"]),
            Check("flake8", [*python, "flake8"]),
            Check("mypy", [*python, "mypy"]),
            Check("gcc", ["gcc", *C_WARNINGS, "-fsyntax-only", "-Inative/include", *c_files]),
        ],
    ]


def main(wanted: list[str]) -> int:
    names = [check.name for lane in lanes() for check in lane]
    for name in set(wanted) - set(names):
        sys.exit(f"There is no check '{name}'. Choose from: {', '.join(names)}.")
    shutil.rmtree(LOGS, ignore_errors=True)
    LOGS.mkdir(parents=True)

    def run(lane: list[Check]) -> Counter[str]:
        return sum((check.run() for check in lane if not wanted or check.name in wanted), Counter())

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        total: Counter[str] = sum(pool.map(run, lanes()), Counter())
    print(summary(total))
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
