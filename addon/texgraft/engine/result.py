"""What a run gives back."""

from dataclasses import dataclass
from typing import Any

from .arrays import Array
from .errors import Error


@dataclass(frozen=True, eq=False)
class Result:
    """The arrays belong to the caller, and outlive the job."""

    outputs: dict[str, Array]
    """Every array by name: `image`, `maps.NAME`, and whatever else the method makes."""

    report: dict[str, Any]
    """What the run found and chose."""

    @property
    def image(self) -> Array:
        """The texture, with the sample's dtype and channels."""
        if "image" not in self.outputs:
            raise Error(f"This run made no image. It made: {', '.join(self.outputs)}.")
        return self.outputs["image"]

    @property
    def maps(self) -> dict[str, Array]:
        """The further maps, under the names that they were given."""
        return {name.removeprefix("maps."): array for name, array in self.outputs.items() if name.startswith("maps.")}

    @property
    def warnings(self) -> list[str]:
        """Sentences for the user about a result that may not be what was meant."""
        return list(self.report["warnings"])
