"""What was written against an earlier release still works."""

import json
import re
import sys

import c_programs
import pytest
import schema
import texgraft
from everyday import ROOT, SCHEMA, run
from platforms import ADDON, VERSION
from texgraft.engine import library
from texture_measures import SAMPLES

FROZEN = ROOT / "tests" / "compatibility"
each_release = pytest.mark.parametrize("release", [FROZEN, FROZEN / "1.1"], ids=["1.0", "1.1"])


def test_the_schema_has_only_grown_and_all_of_it_is_frozen():
    frozen, present = json.loads(schema.FROZEN.read_text()), schema.promises(SCHEMA)
    assert list(schema.broken_promises(frozen, present)) == []
    assert frozen == present, "Run `make schema`."


@pytest.mark.parametrize("change, allowed", [
    ({"max": 10}, True), ({"min": -1}, True), ({"choices": {"a": 0, "b": 1}}, True), ({"new": 1}, True),
    ({"max": 8}, False), ({"min": 1}, False), ({"default": 2}, False), ({"choices": {"a": 1}}, False),
    ({"choices": {}}, False),
])
def test_what_counts_as_growth(change, allowed):
    option = {"default": 1, "min": 0, "max": 9, "choices": {"a": 0}}
    assert any(schema.broken_promises({"key": option}, {"key": option | change})) != allowed


@each_release
def test_the_header_keeps_every_declaration(release):
    def declarations(path):
        code = re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.DOTALL)
        found = re.findall(r"typedef [^;]*|^\w[\w *]*\([^;]*|TG_\w+ = \d+", code, re.MULTILINE)
        return {"".join(text.split()) for text in found}

    promised = declarations(release / "texgraft.h")
    assert len(promised) > 30 and promised <= declarations(c_programs.INCLUDE / "texgraft.h")


@each_release
def test_the_c_program(release, compile_c, tmp_path):
    run([compile_c(release / "program.c"), SAMPLES / "pebbles.png", "result.png"], tmp_path)
    assert texgraft.load_image(tmp_path / "result.png").shape == (96, 128, 3)


@each_release
def test_the_python_calls(release, tmp_path):
    run([sys.executable, release / "calls.py"], tmp_path, PYTHONPATH=str(ADDON.parent))


def test_every_part_states_the_same_version():
    assert library.get().text("tg_version") == ".".join(map(str, texgraft.bl_info["version"])) == VERSION
    assert f'\nversion = "{VERSION}"' in (ADDON / "blender_manifest.toml").read_text()
