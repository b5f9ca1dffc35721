"""Rewrites docs/options.md from the library's schema, and freezes the schema if it has only grown."""

import json
import sys
from collections.abc import Iterator
from typing import Any

from libraries import LIB
from platforms import ROOT

FROZEN = ROOT / "tests" / "compatibility" / "schema.json"
PAGE = ROOT / "docs" / "options.md"

Json = dict[str, Any]

_INTRODUCTION = """\
# Options

`make schema` writes this page from the library's own declarations, which `texgraft.describe()` and `tg_describe`
publish. A key is the same in Python and in C.

A *listed* array takes one for each sample, and a *named* one takes any number under names of your choice. A *listed*
number or choice takes one for each rule.
[python.md](python.md) and [c.md](c.md) show how to give them.
"""


def promises(schema: Json) -> Json:
    """What programs and saved files depend on: the schema without its wording."""
    def promise(option: Json) -> Json:
        kept = {key: value for key, value in option.items() if key not in ("label", "help")}
        if "choices" in option:
            kept["choices"] = {choice["name"]: choice["number"] for choice in option["choices"]}
        return kept

    methods = {
        name: {key: promise(option) for key, option in method["options"].items()}
        for name, method in schema["methods"].items()}
    return {"limits": schema["limits"], "methods": methods}


def broken_promises(old: Json, new: Json, path: str = "") -> Iterator[str]:
    """Each way in which `new` is not `old` with more added or allowed."""
    for key, was in old.items():
        place, now = f"{path}.{key}".lstrip("."), new.get(key)
        if key not in new:
            yield f"{place} is gone"
        elif isinstance(was, dict):
            yield from broken_promises(was, new[key], place)
        elif now != was and not _allows_more(place, was, now):
            yield f"{place} was {was} and is now {now}"


def _allows_more(place: str, was: Any, now: Any) -> bool:
    if place.endswith((".min", ".smallest_sample")):
        return bool(now < was)
    if place.endswith((".max", ".listed")) or place.startswith("limits."):
        return bool(now > was)
    return place.endswith(".columns") and now == 0


def reference_page(schema: Json) -> str:
    """Options that several methods declare alike are described once."""
    methods: dict[str, Json] = schema["methods"]
    users: dict[tuple[str, str], list[str]] = {}
    for name, method in methods.items():
        for key, option in method["options"].items():
            users.setdefault((key, _row(key, option)), []).append(name)
    groups: dict[tuple[str, ...], list[str]] = {}
    for (_, row), names in users.items():
        groups.setdefault(tuple(names), []).append(row)

    lines = [_INTRODUCTION, "## Methods\n", "| Method | Purpose | Options |", "|---|---|---|"]
    for name, method in methods.items():
        lines.append(f"| `{name}` | {method['help']} | {', '.join(f'`{key}`' for key in method['options'])} |")
    for group, rows in sorted(groups.items(), key=lambda item: -len(item[0])):
        title = "every method" if len(group) == len(methods) else ", ".join(f"`{name}`" for name in group)
        lines += [f"\n## Options of {title}\n", "| Key | Takes | Default | Effect |", "|---|---|---|---|", *rows]
    return "\n".join(lines) + "\n"


def _row(key: str, option: Json) -> str:
    kind, default, effect = option["type"], option.get("default", ""), option["help"]
    if kind in ("integer", "number"):
        bounds = f"from {option['min']:.10g}" + (f" to {option['max']:.10g}" if option["max"] < 2**31 - 1 else "")
        takes = f"{kind} {bounds}" + (f" ({option['unit']})" if option["unit"] else "")
    elif kind == "choice":
        takes, default = "choice", f"`{default}`"
        effect += "".join(f"<br>`{choice['name']}`: {choice['help']}" for choice in option["choices"])
    elif kind == "switch":
        takes, default = "switch", "on" if default else "off"
    elif kind == "vector":
        takes, default = "x, y, z", ", ".join(f"{part:g}" for part in default)
    else:
        marks = [f"{option['columns']} to a row"] if option["columns"] else []
        takes = ", ".join([kind, *marks, *(mark for mark in ("listed", "named") if option[mark])])
    takes += ", listed" if "default" in option and option.get("listed") else ""
    return f"| `{key}` | {takes} | {default} | {effect} |"


def _one_option_a_line(frozen: Json) -> str:
    methods = ",\n".join(
        f'  "{name}": {{\n' + ",\n".join(f'   "{key}": {json.dumps(value)}' for key, value in options.items()) + "\n  }"
        for name, options in frozen["methods"].items())
    return f'{{\n "limits": {json.dumps(frozen["limits"])},\n "methods": {{\n{methods}\n }}\n}}\n'


def main() -> None:
    schema = json.loads((LIB / "schema.json").read_bytes())
    PAGE.write_text(reference_page(schema), encoding="utf-8")
    if FROZEN.exists() and (broken := list(broken_promises(json.loads(FROZEN.read_text()), promises(schema)))):
        sys.exit("\n".join(["Programs and saved files depend on what has changed here:", *broken]))
    FROZEN.write_text(_one_option_a_line(promises(schema)))


if __name__ == "__main__":
    main()
