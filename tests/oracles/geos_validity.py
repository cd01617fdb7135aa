"""Judges GeoJSON files by GEOS's rules, and prints one line for each fault.

Usage: geos_validity.py FOLDER. Each polygon must be valid, with its outer ring counter-clockwise and
its holes clockwise, and no two polygons of a file may overlap.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

from shapely import Polygon, STRtree, is_valid_reason


def faults(file: Path) -> Iterator[str]:
    """What is wrong with the polygons of one FeatureCollection."""
    geometries = [feature["geometry"] for feature in json.loads(file.read_text())["features"]]
    rings = [geometry["coordinates"] for geometry in geometries if geometry["type"] == "Polygon"]
    polygons = [Polygon(shell, holes) for shell, *holes in rings]
    for polygon in polygons:
        if not polygon.is_valid:
            yield is_valid_reason(polygon)
            return
        if not polygon.exterior.is_ccw or any(hole.is_ccw for hole in polygon.interiors):
            yield f"a ring runs the wrong way within {polygon.bounds}"
    tree = STRtree(polygons)
    for index, polygon in enumerate(polygons):
        for other in tree.query(polygon):
            if other > index and polygon.relate_pattern(polygons[other], "T********"):
                yield f"polygons {index} and {other} overlap"


def main() -> int:
    """Exits with 1 if there is a fault, or no file to judge."""
    files = sorted(Path(sys.argv[1]).glob("*.geojson"))
    found = [f"{file.name}: {fault}" for file in files for fault in faults(file)]
    print("\n".join(found))
    return 1 if found or not files else 0


if __name__ == "__main__":
    sys.exit(main())
