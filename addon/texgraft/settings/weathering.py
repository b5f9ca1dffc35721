"""The samples that rules place on an object, as they are stored and as scripts give them.

In the settings they have a list of their own. For the work they are the last samples, and those that have a rule.
"""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from bpy.props import StringProperty

from ..engine import Error, Job
from ..scene.samples import Sample
from . import sample_groups
from .sample_groups import RULE, MixSettings

MEMBER = "weather"

# In a list of its own kind Blender would want every key of every entry.
KEYWORDS = {
    MEMBER: StringProperty(options={"SKIP_SAVE"}, description=(
        'Samples that rules place, as JSON: [{"sample": "moss", "mix_by": "slope", "mix_share": 0.2}]')),
    **{key: member.function(**{**member.keywords, "options": {"SKIP_SAVE"}}) for key, member in RULE.items()},
}

_DEFAULTS = {key: member.keywords["default"] for key, member in MixSettings.__annotations__.items()}
_NAMES = ("sample", "group")


def stored(group: Any) -> list[Sample]:
    return [replace(sample_groups.read(item), rule={key: getattr(item.rule, key) for key in RULE})
            for item in group.weather if item.image]


def given(text: str, find: Callable[[str], Sample]) -> list[Sample]:
    try:
        entries = checked(json.loads(text or "[]"))
    except (ValueError, RecursionError) as error:
        raise Error(f"'{MEMBER}' is not JSON ({error}). Write it with json.dumps.") from error
    return [replace(find(entry["sample"]), group=entry.get("group", ""), rule=_rule(entry)) for entry in entries]


def checked(entries: Any) -> list[dict[str, Any]]:
    """The entries of the keyword, unless one has a mistake."""
    entries = entries if isinstance(entries, list) else [entries]
    for entry in entries:
        if fault := _fault(entry):
            raise Error(f"{json.dumps(entry, ensure_ascii=False)[:80]} is no entry of '{MEMBER}': {fault}.")
        Job("surface", **_rule(entry)).close()  # The engine knows what each may be.
    return list(entries)


def adjusted(chosen: list[Sample], keywords: dict[str, Any]) -> list[Sample]:
    """`mix_by` and its like are about the last sample, as they are in the engine."""
    changes = {key: keywords[key] for key in RULE if key in keywords}
    if not changes or changes.get("mix_by") == "none" and not chosen[-1].rule:
        return chosen
    if len(chosen) < 2:
        raise Error(f"'{next(iter(changes))}' is about a further sample. Give two in 'samples', the lower one first.")
    if "mix_by" not in changes and not chosen[-1].rule:
        raise Error(f"'{next(iter(changes))}' needs a rule. Give 'mix_by' with it.")
    rule = _rule({**chosen[-1].rule, **changes})
    last = replace(chosen[-1], rule={} if rule["mix_by"] == "none" else rule)
    return sorted([*chosen[:-1], last], key=lambda sample: bool(sample.rule))


def _fault(entry: Any) -> str:
    if not isinstance(entry, dict) or "sample" not in entry or entry.get("mix_by") == "none":
        return 'give each a sample and a rule, as in {"sample": "moss", "mix_by": "slope"}'
    for key, value in entry.items():
        if key not in (*_NAMES, *RULE):
            return f"it takes {', '.join((*_NAMES, *RULE))}, and not '{key}'"
        if type(value) not in ((str,) if key in _NAMES else (str, int, float)):
            return f"'{key}' cannot be {json.dumps(value)[:40]}"
    return ""


def _rule(values: dict[str, Any]) -> dict[str, Any]:
    return {key: values.get(key, default) for key, default in _DEFAULTS.items()}
