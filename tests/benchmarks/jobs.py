"""An ordinary job of each kind, at any size: one for every method, and the other uses of `surface`."""

import heal
import inputs
import numpy as np
import surfaces
import texgraft
from PIL import Image


def kinds() -> dict[str, str]:
    """The method of each."""
    return {method: method for method in texgraft.describe()["methods"]} | {"heal": "surface", "weather": "surface"}


def options(kind: str, side: int, is_large: bool = False) -> dict:
    """With a normal map, from a 256 or a 2048 pixel sample. A method that takes no size gets a sample of that size."""
    pictures = [inputs.bricks(), inputs.bricks("nor_gl")] if is_large else [
        inputs.sample(), inputs.sample("pebbles_normal")]
    if kind in ("fill", "prepare", "heal"):
        pictures = [np.array(Image.fromarray(picture).resize((side, side))) for picture in pictures]
    sample, normal = pictures
    if kind == "heal":
        cow = surfaces.cow()
        return cow | {"existing": sample, "existing_maps": {"normal": normal}, "redo_faces": heal.hundredth(cow, 0)}
    chosen = {"sample": sample, "maps": {"normal": normal}, "seed": 1}
    declared = texgraft.describe()["methods"][kinds()[kind]]["options"]
    if "width" in declared:
        chosen |= {"width": side, "height": side}
    if "positions" in declared:
        chosen |= surfaces.cow() | {"sample_size": 0.5}
    if kind == "tiles":
        chosen["atlas_size"] = side
    if kind == "fill":
        chosen["mask"] = np.pad(np.ones((side // 4, side // 4), bool), 3 * side // 8)
    if kind == "transfer":
        chosen["guide"] = inputs.sample("spots")
    if kind == "weather":
        chosen |= {"sample": [sample, inputs.sample("moss")], "mix_by": "slope",
                   "maps": [{"normal": normal}, {"normal": inputs.sample("pebbles_normal")}]}
    return chosen
