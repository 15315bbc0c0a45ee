# SPDX-License-Identifier: GPL-2.0
"""Finds wires on the grid that bend and cross as little as they can."""
import heapq
from collections import defaultdict
from typing import Iterator

from ..circuit import DOWN, LEFT, RIGHT, UP, Point

BEND_COST, CROSSING_COST, MOST_COST = 2, 4, 150
STILL = (0, 0)


def _step(point: Point, way: Point) -> Point:
    return point[0] + way[0], point[1] + way[1]


class Router:
    def __init__(self, blocked: set[Point], pins: dict[Point, str]) -> None:
        self.blocked, self.pins = blocked, pins
        # The ways in which each net's wires leave a point
        self.ways: dict[Point, dict[str, set[Point]]] = defaultdict(dict)

    def _others(self, net: str, point: Point) -> set[Point]:
        return {way for other, ways in self.ways[point].items()
                if other != net for way in ways}

    def _path(self, net: str, start: Point, tree: set[Point]) -> list[Point]:
        queue = [(0, STILL, [start])]
        seen = set()
        while queue and queue[0][0] < MOST_COST:
            cost, came, path = heapq.heappop(queue)
            here = path[-1]
            crossing = bool(self._others(net, here))
            if here in tree and not crossing:
                return path
            if (here, came) in seen:
                continue
            seen.add((here, came))
            for way in [came] if crossing else (RIGHT, DOWN, LEFT, UP):
                there = _step(here, way)
                along = self._others(net, there) & {way, (-way[0], -way[1])}
                if along or self.pins.get(
                        there, "" if there in self.blocked else net) != net:
                    continue
                heapq.heappush(queue, (
                    cost + 1 + BEND_COST * (came not in (way, STILL))
                    + CROSSING_COST * crossing, way, [*path, there]))
        raise ValueError(f"no room for a wire of {net} from {start}")

    def join(self, net: str, points: list[Point]) -> None:
        """A long straight wire comes first, and the others branch off it."""
        tree, apart = {points[0]}, set(points[1:])

        def distance(point: Point) -> int:
            return min(abs(point[0] - x) + abs(point[1] - y) for x, y in tree)

        while apart := apart - tree:
            in_line = [(x, y) for x, y in sorted(apart) if len(tree) == 1
                       and (x == points[0][0] or y == points[0][1])]
            path = self._path(net, max(in_line, key=distance) if in_line
                              else min(sorted(apart), key=distance), tree)
            for one, other in (*zip(path, path[1:]), *zip(path[1:], path)):
                self.ways[one].setdefault(net, set()).add(
                    (other[0] - one[0], other[1] - one[1]))
            tree |= set(path)

    def _passes(self, net: str, point: Point) -> bool:
        return point not in self.pins and self.ways[point][net] in (
            {LEFT, RIGHT}, {UP, DOWN})

    def wires(self) -> Iterator[tuple[Point, Point]]:
        for start, nets in sorted(self.ways.items()):
            for net, ways in nets.items():
                for way in sorted(ways & {RIGHT, DOWN}):
                    if not self._passes(net, start):
                        end = _step(start, way)
                        while self._passes(net, end):
                            end = _step(end, way)
                        yield start, end

    def junctions(self) -> list[Point]:
        return [point for point, nets in sorted(self.ways.items())
                for ways in nets.values()
                if len(ways) + (point in self.pins) > 2]
