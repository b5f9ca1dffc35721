"""The settings of Heal Faces, which needs no sample."""

from dataclasses import dataclass
from typing import Any

from bpy.props import StringProperty
from bpy.types import Object

from .engine_options import offered, properties

SOURCE_GROUP = "Texgraft Source"

MEMBERS: dict[str, Any] = {
    **properties({key: option for key, option in offered("surface").items() if key in ("seed", "margin")}),
    "source_group": StringProperty(
        name="Take From", description="A vertex group of the faces to copy from. Empty takes from those nearby"),
}
GROUP = StringProperty(description="A vertex group of the faces to heal, in place of the selected ones",
                       options={"SKIP_SAVE"})


@dataclass(frozen=True, kw_only=True)
class HealRequest:
    group: str = ""
    source_group: str
    seed: int
    margin: int
    folder: str


def read(ob: Object, given: dict[str, Any]) -> HealRequest:
    """`given` are an operator's keywords, which override what is stored."""
    stored = ob.texgraft.heal
    return HealRequest(**{**{key: getattr(stored, key) for key in type(stored).__annotations__}, **given})


def store(ob: Object, request: HealRequest) -> None:
    for key in type(ob.texgraft.heal).__annotations__:
        setattr(ob.texgraft.heal, key, getattr(request, key))
