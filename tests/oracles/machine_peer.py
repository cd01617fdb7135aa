"""Holds what mapsketch writes for machines against other programs' readings. Exits with a message at a fault.

Usage: machine_peer.py lines SOURCE CUT.dxf        no line of the source is lost or doubled (ezdxf, svgelements)
       machine_peer.py kerf CUT.dxf MOVED.dxf W    the contours moved by W / 2 as they do in GEOS
       machine_peer.py gcode CUT.dxf CUT.gcode     both hold the same paths, in the same order (pygcode)
       machine_peer.py stitches FILE...            all hold the same stitches and stops, which it prints (pyembroidery)
"""

import json
import math
import sys
from collections.abc import Iterable
from itertools import combinations, pairwise
from pathlib import Path

import pyembroidery  # type: ignore[import-untyped]
import pygcode  # type: ignore[import-untyped]
import shapely
import svgelements  # type: ignore[import-untyped]
from ezdxf import disassemble, path, recover
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.polyline import Polyline
from ezdxf.entities.spline import Spline
from ezdxf.lldxf import const
from ezdxf.math import Vec3
from shapely import LineString, Polygon
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

# How far apart two readings of one line may lie, in millimetres: a weld, and the chords of both.
NEAR = 0.012
FLATNESS = 0.001
# mapsketch joins ends that stop this short of a line.
CRACK = 0.025
CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}


def require(holds: bool, fault: str) -> None:
    if not holds:
        sys.exit(fault)


def flattened(entity: DXFEntity) -> Iterable[Vec3]:
    """ezdxf's paths only approximate a spline, and pass through the control points of a splined polyline."""
    if isinstance(entity, Spline):
        return entity.flattening(FLATNESS)
    if isinstance(entity, Polyline):
        entity.vertices[:] = [v for v in entity.vertices if not v.dxf.flags & const.VTX_SPLINE_FRAME_CONTROL_POINT]
    return path.make_path(entity, segments=32).flattening(FLATNESS)


def dxf_lines(file: str) -> list[LineString]:
    """The visible curves in the file's units, without the contours that mapsketch writes for paint."""
    document, _ = recover.readfile(file)
    hidden = {layer.dxf.name for layer in document.layers if layer.is_off() or layer.is_frozen()}
    lines = []
    for entity in disassemble.recursive_decompose(document.modelspace()):
        is_shown = entity.dxf.layer not in hidden and not entity.dxf.get("invisible", 0)
        if entity.dxftype() in CURVES and is_shown and not entity.has_xdata("MAPSKETCH"):
            points = [(p.x, p.y) for p in flattened(entity)]
            if len(points) > 1:
                lines.append(LineString(points))
    return lines


def svg_lines(file: str) -> list[LineString]:
    """The strokes, with y up."""
    lines = []
    for element in svgelements.SVG.parse(file).elements():
        if isinstance(element, svgelements.Shape) and element.stroke is not None and element.stroke.value is not None:
            for subpath in abs(svgelements.Path(element)).as_subpaths():
                points = []
                for segment in subpath:
                    steps = 1 if isinstance(segment, svgelements.Linear | svgelements.Move) else 100
                    points += [segment.end] if steps == 1 else [segment.point((i + 1) / steps) for i in range(steps)]
                if len(points) > 1:
                    lines.append(LineString([(p.x * 25.4 / 96, -p.y * 25.4 / 96) for p in points]))
    return lines


def farthest(lines: list[LineString], others: list[LineString]) -> float:
    """How far the points of some lines get from the others."""
    sides = [LineString(pair) for line in others for pair in pairwise(line.coords)]
    points = shapely.points(shapely.get_coordinates([line.segmentize(0.5) for line in lines]))
    return float(shapely.STRtree(sides).query_nearest(points, return_distance=True)[1].max())


def doubled(lines: list[LineString]) -> float:
    """The length of the sides that run along an earlier one."""
    sides = [LineString(pair) for line in lines for pair in pairwise(line.coords) if math.dist(*pair) > 4 * NEAR]
    tree, length = shapely.STRtree(sides), 0.0
    for later, side in enumerate(sides):
        for earlier in tree.query(side, "dwithin", 0.002):
            shared = side.intersection(sides[earlier].buffer(0.002, cap_style="flat")).length if earlier < later else 0
            length += shared if shared > min(0.5, 0.9 * side.length) else 0
    return length


def check_lines(source: str, cut: str) -> None:
    theirs, ours = svg_lines(source) if source.endswith(".svg") else dxf_lines(source), dxf_lines(cut)
    if theirs:
        if source.endswith(".svg"):
            shift = shapely.total_bounds(ours)[:2] - shapely.total_bounds(theirs)[:2]
            theirs = [translate(line, *shift) for line in theirs]
        require((lost := farthest(theirs, ours)) <= NEAR, f"a line is lost: {lost:.3f} mm from any cut")
        require((added := farthest(ours, theirs)) <= CRACK, f"a cut lies {added:.3f} mm from any line")
    require((twice := doubled(ours)) < 0.5, f"{twice:.2f} mm are cut twice")


def check_kerf(cut: str, moved: str, kerf: float) -> None:
    """Takes each face's holes, and the outermost outlines, as contours, and moves each by how deep it lies."""
    lines = dxf_lines(cut)
    # A contour on several layers is in pieces, and an ARC can end only on its circle.
    ends = [line.coords[end] for line in lines for end in (0, -1) if not line.is_closed]
    lines += [LineString(pair) for pair in combinations(ends, 2) if 0 < math.dist(*pair) < NEAR]
    noded = shapely.union_all(lines, grid_size=1e-4)
    faces = [face for face in shapely.get_parts(shapely.polygonize([noded])) if face.area > 1e-4]
    outlines = [Polygon(part.exterior) for part in shapely.get_parts(shapely.union_all(faces))]
    outlines += [Polygon(hole) for face in faces for hole in face.interiors]
    wanted = []
    for outline in outlines:
        depth = sum(other.area > outline.area and other.contains(outline) for other in outlines)
        offset: BaseGeometry = outline.buffer(kerf / 2 * (-1) ** depth, quad_segs=32)
        wanted += [LineString(ring) for part in shapely.get_parts(offset) for ring in shapely.get_rings(part)]
    if wanted:
        require((apart := farthest(wanted, dxf_lines(moved))) <= 0.01, f"the kerf is {apart:.3f} mm from GEOS's")


def gcode_lines(file: str) -> list[LineString]:
    machine, lines = pygcode.Machine(), list[list[tuple[float, float]]]()
    for text in Path(file).read_text().splitlines():
        block, (x, y) = pygcode.Line(text).block, (machine.pos.X, machine.pos.Y)
        machine.process_block(block)
        end = (machine.pos.X, machine.pos.Y)
        for code in block.gcodes:
            if isinstance(code, pygcode.GCodeRapidMove):
                lines.append([end])
            elif isinstance(code, pygcode.GCodeArcMove):
                centre = (x + code.I, y + code.J)
                radius = math.dist(centre, (x, y))
                require(abs(math.dist(centre, end) - radius) < 0.005, f"GRBL would refuse `{text}`")
                first, last = (math.atan2(p[1] - centre[1], p[0] - centre[0]) for p in ((x, y), end))
                way = -1 if isinstance(code, pygcode.GCodeArcMoveCW) else 1
                sweep = way * ((way * (last - first)) % math.tau or math.tau)
                count = math.ceil(abs(sweep) * math.sqrt(radius / 8 / FLATNESS))
                angles = [first + sweep * (step + 1) / count for step in range(count)]
                lines[-1] += [(centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a)) for a in angles]
            elif isinstance(code, pygcode.GCodeLinearMove):
                lines[-1].append(end)
    return [LineString(line) for line in lines if len(line) > 1]


def check_gcode(cut: str, gcode: str) -> None:
    """Engraving, which the DXF holds as paint, comes first in the G-code."""
    wanted = dxf_lines(cut)
    found = gcode_lines(gcode)[-len(wanted) :]
    require(len(found) == len(wanted), f"{len(found)} paths, not {len(wanted)}")
    for number, (ours, theirs) in enumerate(zip(found, wanted, strict=True), 1):
        require(max(farthest([ours], [theirs]), farthest([theirs], [ours])) <= NEAR, f"path {number} differs")


def check_stitches(files: list[str]) -> None:
    """JEF leaves the reader to guess at trims, so those are counted in the first file alone."""
    steps = [[(x, y, code & pyembroidery.COMMAND_MASK) for x, y, code in pyembroidery.read(f).stitches] for f in files]
    kept = (pyembroidery.STITCH, pyembroidery.COLOR_CHANGE, pyembroidery.STOP)
    readings = [[step for step in reading if step[2] in kept] for reading in steps]
    for file, reading in zip(files, readings, strict=True):
        require(reading == readings[0], f"{file} differs from {files[0]}")
    xs, ys = zip(*((x, y) for x, y, command in readings[0] if command == pyembroidery.STITCH), strict=True)
    commands = [command for _, _, command in steps[0]]
    size = [(max(values) - min(values)) / 10 for values in (xs, ys)]
    stops, trims = commands.count(pyembroidery.COLOR_CHANGE), commands.count(pyembroidery.TRIM)
    print(json.dumps({"stitches": len(xs), "stops": stops, "trims": trims, "size": size}))


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["lines", source, cut]:
            check_lines(source, cut)
        case ["kerf", cut, moved, kerf]:
            check_kerf(cut, moved, float(kerf))
        case ["gcode", cut, gcode]:
            check_gcode(cut, gcode)
        case ["stitches", *files]:
            check_stitches(files)
        case _:
            sys.exit(__doc__)
