"""What vendors and engines call the files of a material, and which map each channel of a file holds."""

import functools
import re

# Written in lower case and without separators. Where a set has two files for one map, the later kind is used.
# Batch receipts list a set's files in this order, so kinds may be added but must not change places.
_WORDS = {
    "specular_gloss": r"spec(ular)?(smoothness|glossiness|gloss)",
    "metallic_gloss": r"metallic(smoothness|gloss)",
    "mask_map": r"maskmap",
    "metallic_roughness": r"metal(lic|ness)?rough(ness)?|rough(ness)?metal(lic|ness)?",
    "ord": r"ordp?",
    "mra": r"mrao?",
    "rma": r"rmao?",
    "packed": r"arm|orm|aorm|(ambient)?occlusionroughness(metallic|metalness)",
    "gloss": r"glossiness|gloss|smoothness",
    "color": r"(base)?colou?r|col|diffuse|diff|albedo(transparency|opacity)?|alb|basemap|maintex|bc|[bcd]",
    "normal": r"normals?|norm|nor|nrml?|n",
    "roughness": r"roughness|rough|rgh|r",
    "bump": r"bump",
    "height": r"height|displacement|displace|disp|parallax|h",
    "metallic": r"metall?ic|metalness|metal|met|mtl|m",
    "occlusion": r"(ambient)?occlusion|(mixed)?ao|occ|o",
    "opacity": r"opacity|alpha|transparency",
    "emission": r"emission|emissive|emit|emi|e",
    "normal_dx": r"(normal|nor|nrm)(map)?(directx|dx|unreal)",
    "normal_gl": r"(normal|nor|nrm)(map)?(opengl|ogl|gl|unity)",
    "unused": r"spec(ular)?|refl(ection)?|cavity|translucency|normalbump|alphamasked|mask|preview",
}
_PATTERN = re.compile("(?:{})(?:map)?(?P<variant>(?:var|lod)?\\d\\d?)?".format(
    "|".join(f"(?P<{kind}>{words})" for kind, words in _WORDS.items())))

# The maps in each kind of file, by channel from red on. `gloss` is roughness, inverted.
CHANNELS: dict[str, tuple[str, ...]] = {
    **{kind: (kind,) for kind in _WORDS},
    "normal_gl": ("normal",), "normal_dx": ("normal",), "bump": ("height",), "unused": (),
    "packed": ("occlusion", "roughness", "metallic"),
    "rma": ("roughness", "metallic", "occlusion"),
    "mra": ("metallic", "roughness", "occlusion"),
    "ord": ("occlusion", "roughness", "height"),
    "metallic_roughness": ("", "roughness", "metallic"),
    "mask_map": ("metallic", "occlusion", "", "gloss"),
    "metallic_gloss": ("metallic", "", "", "gloss"),
    "specular_gloss": ("", "", "", "gloss"),
}


@functools.lru_cache(4096)
def kind_of(words: str) -> tuple[str, str] | None:
    """The kind of file that some words name, and the number that may follow them, as in `COL_VAR2` and `NRM16`."""
    match = _PATTERN.fullmatch(words)
    return (next(kind for kind in _WORDS if match[kind]), match["variant"] or "") if match else None
