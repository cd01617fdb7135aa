"""Reads and writes DXF with ezdxf, and prints what it finds as JSON.

Usage: dxf_peer.py audit FILE    the faults, the unit, the layers, and the area that each layer's contours enclose
       dxf_peer.py sample FILE   writes curves of every kind, and gives their length and bounds
"""

import json
import sys
from collections import defaultdict
from itertools import pairwise

from ezdxf import disassemble, path, recover
from ezdxf.filemanagement import new
from ezdxf.math import Vec3

CHORD_ERROR = 1e-5
INCH = 25.4


def audit(file: str) -> dict[str, object]:
    """The largest contour of a painted region is its outer one, and the others are its holes."""
    document, auditor = recover.readfile(file)
    regions: dict[tuple[str, int], list[float]] = defaultdict(list)
    for entity in document.modelspace():
        if entity.has_xdata("MAPSKETCH"):
            sides = pairwise(path.make_path(entity, segments=32).flattening(CHORD_ERROR))
            color = entity.dxf.layer.lower().replace("color_", "#")
            number = entity.get_xdata("MAPSKETCH")[0].value
            regions[color, number].append(abs(sum(a.x * b.y - a.y * b.x for a, b in sides)) / 2)
    areas: dict[str, float] = defaultdict(float)
    for (color, _), rings in regions.items():
        areas[color] += 2 * max(rings) - sum(rings)
    used = {entity.dxf.layer for entity in document.modelspace()}
    return {
        "faults": [fault.message for fault in auditor.errors + auditor.fixes],
        "units": document.header.get("$INSUNITS"),
        "layers": {layer.dxf.name: layer.is_on() for layer in document.layers if layer.dxf.name in used},
        "kinds": sorted({entity.dxftype() for entity in document.modelspace()}),
        "area_by_color": areas,
    }


def sample(file: str) -> dict[str, object]:
    """A drawing in inches, in which no two curves overlap."""
    document = new(units=1)
    block = document.blocks.new("part", base_point=(1, 1))
    block.add_lwpolyline([(0, 0, 0.4), (3, 0, 0), (3, 2, -1.5), (0, 2, 0)], format="xyb", close=True)
    block.add_arc((1, 1), 0.5, 300, 100)
    space = document.modelspace()
    space.add_blockref("part", (10, 0), {"rotation": 30, "xscale": -2, "yscale": 2})
    space.add_blockref("part", (20, 5), {"xscale": 1.5, "extrusion": (0, 0, -1)})
    space.add_ellipse((0, 10), (3, 1), 0.4, 1, 5)
    space.add_circle((5, 25, 2), 2, {"extrusion": (1, 1, 1)})
    space.add_open_spline([(0, 15), (2, 19), (5, 13), (7, 18), (9, 15), (12, 20), (14, 14)], degree=5)
    space.add_rational_spline([(0, -5), (3, -2), (6, -9), (9, -4), (12, -6)], [1, 3, 0.5, 2, 1])
    space.add_spline([(0, -15), (3, -12), (7, -16), (8, -11)])
    space.add_polyline2d([(20, 0), (22, 3), (25, 0)])
    document.saveas(file)
    curves = (path.make_path(entity, segments=32) for entity in disassemble.recursive_decompose(space))
    lines = [[Vec3(p.x, p.y) * INCH for p in curve.flattening(CHORD_ERROR)] for curve in curves]
    xs, ys = [p.x for line in lines for p in line], [p.y for line in lines for p in line]
    return {
        "length": sum(a.distance(b) for line in lines for a, b in pairwise(line)),
        "bounds": [min(xs), min(ys), max(xs), max(ys)],
    }


if __name__ == "__main__":
    print(json.dumps({"audit": audit, "sample": sample}[sys.argv[1]](sys.argv[2])))
