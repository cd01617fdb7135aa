"""Unites the shapes in a file, one line of SVG path data each, with Skia's path operations.

Usage: skia.py FILE RUNS     Prints the best time in milliseconds, and the area.

Skia is given its quickest of two ways: all shapes as one path, or each alone and then merged in pairs.
"""

import re
import sys
import time
from collections.abc import Callable
from typing import Any

import pathops  # type: ignore[import-untyped]

SkiaPath = Any


def parse(data: str) -> SkiaPath:
    """Reads the absolute commands M, L, Q, C and Z."""
    path = pathops.Path()
    verbs = {"M": path.moveTo, "L": path.lineTo, "Q": path.quadTo, "C": path.cubicTo, "Z": path.close}
    for verb, numbers in re.findall(r"([MLQCZ])([^MLQCZ]*)", data):
        verbs[verb](*map(float, numbers.replace(",", " ").split()))
    return path


def simplified(path: SkiaPath) -> SkiaPath:
    return pathops.simplify(path, fix_winding=False, keep_starting_points=False)


def in_pairs(shapes: list[SkiaPath]) -> SkiaPath:
    if len(shapes) == 1:
        return simplified(shapes[0])
    first, second = in_pairs(shapes[: len(shapes) // 2]), in_pairs(shapes[len(shapes) // 2 :])
    return pathops.op(first, second, pathops.PathOp.UNION, fix_winding=False, keep_starting_points=False)


def timed(unite: Callable[[], SkiaPath]) -> tuple[float, SkiaPath]:
    """The milliseconds and the result. A failure takes for ever."""
    start = time.perf_counter()
    try:
        result = unite()
    except pathops.PathOpsError:
        return float("inf"), None
    return (time.perf_counter() - start) * 1e3, result


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        lines = file.read().splitlines()
    shapes, whole = [parse(line) for line in lines], parse("".join(lines))
    ways: list[Callable[[], SkiaPath]] = [lambda: simplified(whole), lambda: in_pairs(shapes)]
    (taken, result), quicker = min(((timed(way), way) for way in ways), key=lambda trial: trial[0][0])
    taken = min([taken, *(timed(quicker)[0] for _ in range(int(sys.argv[2]) - 1))])
    # The result is even-odd. Its rings are directed only now, for the area.
    print(taken, pathops.simplify(result, fix_winding=True, keep_starting_points=False).area)


if __name__ == "__main__":
    main()
