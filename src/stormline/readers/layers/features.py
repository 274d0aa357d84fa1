"""What all formats of layer come to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from stormline.findings import refusal
from stormline.messages import N_, Message, say
from stormline.readers import limits
from stormline.readers.binary import UNREADABLE_LAYER

if TYPE_CHECKING:
    from shapely import Geometry

WGS84 = "EPSG:4326"
EMPTY = N_("The file has no points or lines.")
UNREADABLE = UNREADABLE_LAYER
NOT_A_LAYER = N_(
    "This is not a shapefile, a GeoPackage, GeoJSON or KML. Export the layer as one of those."
)


@dataclass(frozen=True)
class Features:
    """`cells` are by attribute. A geometry that is missing or damaged is None.

    `cuts_names` says that the format keeps only ten letters of an attribute's name.
    """

    cells: dict[str, list[object]]
    geometries: "list[Geometry | None]"
    crs: str | None
    cuts_names: bool = False
    warnings: tuple[Message, ...] = ()


def by_attribute(rows: Sequence[Mapping[str, object]], path: Path) -> dict[str, list[object]]:
    names = dict.fromkeys(name for row in rows for name in row)
    limits.check_table(len(rows), len(names), path)
    return {name: [row.get(name) for row in rows] for name in names}


def chosen(names: Sequence[str], layer: str | None, path: Path) -> str:
    """The layer that was asked for, or the only one."""
    if not names:
        raise refusal(path, say(EMPTY))
    if layer in names or (layer is None and len(names) == 1):
        return layer or names[0]
    message = say("Name one of its layers with the key layer: {names}.", names=", ".join(names))
    raise refusal(path, message)
