"""A real Blender with preferences of its own, and the add-on installed in it."""

import ast
import functools
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
INSIDE = Path(__file__).parent / "inside"
WINDOW = ["--enable-event-simulate", "--window-geometry", "0", "0", "760", "760"]
XVFB = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 760x760x24 -fbdir ."]


@dataclass(frozen=True)
class Form:
    command: str
    version: str
    is_extension: bool

    @property
    def label(self):
        return f"{self.version}-{'extension' if self.is_extension else 'legacy'}"


@functools.cache
def forms(command):
    command = shutil.which(command) or command
    text = subprocess.run([command, "--version"], capture_output=True, text=True, check=True).stdout
    version = re.search(r"Blender (\d+\.\d+\.\d+)", text)[1]
    has_extensions = tuple(map(int, version.split("."))) >= (4, 2)
    return [Form(command, version, is_extension) for is_extension in (False, True)[:1 + has_extensions]]


def cases_in(*patterns):
    """`module.function` for each test in the modules that run inside Blender, found without importing them."""
    return [f"{path.stem}.{node.name}" for pattern in patterns for path in sorted(INSIDE.glob(pattern))
            for node in ast.parse(path.read_bytes()).body if getattr(node, "name", "").startswith("test_")]


def _own_preferences(home):
    """Off Linux this takes Blender 4.2. On it, the PATH leads Debian's Blender to Debian's Python."""
    if sys.platform != "linux":
        return {"BLENDER_USER_RESOURCES": str(home), "PYTHONUTF8": "1"}
    return {"HOME": str(home), "XDG_CONFIG_HOME": str(home / ".config"), "PATH": "/usr/bin:/bin:/usr/sbin"}


class Installation:
    def __init__(self, form, archive, home):
        self.form, self.home = form, home
        self.package = "bl_ext.user_default.texgraft" if form.is_extension else "texgraft"
        inherited = {key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "BLENDER_"))}
        self.environment = {
            **inherited, **_own_preferences(home),
            "TEXGRAFT_PACKAGE": self.package, "TEXGRAFT_ARCHIVE": str(archive), "PYTHONDONTWRITEBYTECODE": "1"}
        self.script(INSIDE / "install.py")
        self.folder = next(home.rglob("run_batch.py")).parent

    def run(self, *arguments, prefix=(), environment=None, cwd=None):
        return self._launch([*prefix, self.form.command, *map(str, arguments)], environment, cwd)

    def shell(self, text, environment, cwd):
        return self._launch(["sh", "-ec", text], environment, cwd)

    def _launch(self, command, environment, cwd):
        return subprocess.run(
            command, env={**self.environment, **(environment or {})}, cwd=cwd, stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", errors="replace", timeout=900)

    def script(self, path, *arguments, **options):
        done = self.run("-b", "--python-exit-code", "1", "-P", path, "--", *arguments, **options)
        assert done.returncode == 0, done.stdout
        return done.stdout

    @functools.cache
    def results(self, cases, window=False):
        """For each case, why it failed, or nothing."""
        with tempfile.TemporaryDirectory() as folder:
            record = Path(folder, "results")
            record.touch()
            done = self.run(*WINDOW if window else ["-b"], "-P", INSIDE / "run.py", "--", record, *cases,
                            prefix=XVFB if window else (), environment={"TEXGRAFT_SCREEN": folder}, cwd=folder)
            found = dict(json.loads(line) for line in record.read_text().splitlines())
        ending = f"Blender ended with {done.returncode}:\n{done.stdout[-3000:]}"
        # A fault in a panel, a handler or a timer shows only in the console.
        fault = re.search(r"(?s)(Traceback|Writing: \S*crash).{0,3000}", done.stdout)
        if (fault or done.returncode) and not any(found.values()):
            found[cases[-1]] = fault[0] if fault else ending
        return {case: found.get(case, ending) for case in cases}
