"""Drags a point of connected sketches of 1,000 points, in tracestitch and in SolveSpace's solver. `./x bench` starts it.

The argument is the path of the `drag` example.
"""

import itertools
import json
import math
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass, field

import slvs
from slvs.solvespace import mark_dragged

POINTS = 1000
STEPS = 50
RUNS = 5
# SolveSpace makes only as many of the steps as it can start in this time.
PATIENCE_MS = 3000

Point = tuple[float, float]
Pair = tuple[int, int]


@dataclass
class Sketch:
    """The first point is fixed, and the last is dragged along `path`."""

    name: str
    points: list[Point]
    path: list[Point]
    bars: list[Pair] = field(default_factory=list)
    horizontal: list[Pair] = field(default_factory=list)
    vertical: list[Pair] = field(default_factory=list)

    def length(self, bar: Pair) -> float:
        return math.dist(self.points[bar[0]], self.points[bar[1]])

    def error(self, points: list[Point]) -> float:
        """The most by which these points miss a constraint."""
        misses = [math.dist(points[a], points[b]) - self.length((a, b)) for a, b in self.bars]
        misses += [points[a][1] - points[b][1] for a, b in self.horizontal]
        misses += [points[a][0] - points[b][0] for a, b in self.vertical]
        return max(map(abs, [*misses, math.dist(points[0], self.points[0])]))


@dataclass
class Result:
    steps: list[float]
    points: list[Point]
    # The steps after which the picture was as before.
    stalls: int = 0


def straight(start: Point, step: Point) -> list[Point]:
    return [(start[0] + step[0] * n, start[1] + step[1] * n) for n in range(1, STEPS + 1)]


def sketches() -> list[Sketch]:
    links = [(n, n + 1) for n in range(POINTS - 1)]
    zigzag = [(10.0 * n, 10.0 * (n % 2)) for n in range(POINTS)]
    stairs = [(10.0 * ((n + 1) // 2), 10.0 * (n // 2)) for n in range(POINTS)]
    reach, bearing = math.hypot(*zigzag[-1]), math.atan2(zigzag[-1][1], zigzag[-1][0])
    swing = [(reach * math.cos(bearing + n / 1000), reach * math.sin(bearing + n / 1000)) for n in range(1, STEPS + 1)]
    across = 40
    grid = [(10.0 * (n % across), 10.0 * (n // across)) for n in range(POINTS)]
    rods = [(a, b) for a, b in links if b % across] + [(n, n + across) for n in range(POINTS - across)]
    return [
        Sketch("chain", zigzag, straight(zigzag[-1], (3, 4)), links),
        Sketch("fast chain", zigzag, straight(zigzag[-1], (120, 40)), links),
        Sketch("stairs", stairs, straight(stairs[-1], (3, 4)), links[4:], links[0::2], links[1::2]),
        Sketch("truss", zigzag, swing, links + [(n, n + 2) for n in range(POINTS - 2)]),
        Sketch("lattice", grid, straight(grid[-1], (-0.6, 0.3)), rods),
        Sketch("taut lattice", grid, straight(grid[-1], (4, 2)), rods),
    ]


def in_tracestitch(example: str, sketch: Sketch) -> Result:
    lines = [f"point ({x} {y}) as P{n}" for n, (x, y) in enumerate(sketch.points)] + ["constrain fix P0"]
    lines += [f"constrain distance P{a} P{b} = {sketch.length((a, b))}" for a, b in sketch.bars]
    lines += [f"constrain horizontal P{a} P{b}" for a, b in sketch.horizontal]
    lines += [f"constrain vertical P{a} P{b}" for a, b in sketch.vertical]
    lines.append(f"pull P{POINTS - 1} " + " ".join(f"({x} {y})" for x, y in sketch.path))
    answers = [json.loads(subprocess.check_output([example], input="\n".join(lines), text=True)) for _ in range(RUNS)]
    # Every run does the same work, so a step's median over the runs leaves out the machine's hiccups.
    answer, steps = answers[0], zip(*(each["steps"] for each in answers), strict=True)
    stalls = sum(before == after for before, after in itertools.pairwise(answer["places"]))
    return Result([statistics.median(step) for step in steps], [(x, y) for x, y in answer["points"]], stalls)


def in_solvespace(sketch: Sketch) -> Result:
    slvs.clear_sketch()
    base, group = 1, 2
    plane = slvs.add_base_2d(base)
    # What lies in an earlier group is fixed.
    points = [slvs.add_point_2d(group if n else base, x, y, plane) for n, (x, y) in enumerate(sketch.points)]
    for a, b in sketch.bars:
        slvs.distance(group, points[a], points[b], sketch.length((a, b)), plane)
    for level, pairs in [(slvs.horizontal, sketch.horizontal), (slvs.vertical, sketch.vertical)]:
        for a, b in pairs:
            level(group, slvs.add_line_2d(group, points[a], points[b], plane), plane)
    steps: list[float] = []
    for place in sketch.path:
        start = time.perf_counter()
        for parameter, value in zip(points[-1]["param"], place, strict=False):
            slvs.set_param_value(parameter, value)
        mark_dragged(points[-1])
        slvs.solve_sketch(group, False)
        steps.append(1e3 * (time.perf_counter() - start))
        if sum(steps) > PATIENCE_MS:
            break
    return Result(steps, [(slvs.get_param_value(p["param"][0]), slvs.get_param_value(p["param"][1])) for p in points])


def main(example: str, only: list[str]) -> None:
    columns = ["Steps", "Stalls", "Median ms", "Worst ms", "Misfit", "From pen"]
    print(f"{'Drag step':14}{'Solver':13}" + "".join(f"{column:>10}" for column in columns))
    for sketch in (each for each in sketches() if each.name in only or not only):
        for solver, result in [("tracestitch", in_tracestitch(example, sketch)), ("slvs", in_solvespace(sketch))]:
            counts = f"{len(result.steps):10}{result.stalls:10}"
            times = f"{statistics.median(result.steps):10.2f}{max(result.steps):10.2f}"
            lag = math.dist(result.points[-1], sketch.path[len(result.steps) - 1])
            errors = f"{sketch.error(result.points):10.0e}{lag:10.4g}"
            print(f"{sketch.name:14}{solver:13}{counts}{times}{errors}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
