#!/usr/bin/env python3
"""Answers one question about a PACE graph with HiGHS or Ganak, and prints the number.

usage: rivals.py PROBLEM GRAPH

The models are the usual ones. For a feedback vertex set, HiGHS starts with a short cycle
through each vertex, and is run again with more cycles for as long as its set misses one.
"""

import importlib
import sys
from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path

Graph = list[list[int]]


def read(path: Path) -> Graph:
    header, *lines = path.read_text().splitlines()
    graph: Graph = [[] for _ in range(int(header.split()[2]))]
    for line in lines:
        a, b = (int(it) - 1 for it in line.split())
        graph[a].append(b)
        graph[b].append(a)
    return graph


def neighbourhoods(graph: Graph) -> list[list[int]]:
    return [[vertex, *around] for vertex, around in enumerate(graph)]


def edges(graph: Graph) -> list[list[int]]:
    return [[a, b] for a, around in enumerate(graph) for b in around if a < b]


class Cover:
    """A smallest set of vertices that meets each of some sets."""

    def __init__(self, size: int) -> None:
        self.highs = importlib.import_module("highspy").Highs()
        for option, value in [
            ("output_flag", False),
            ("threads", 1),
            ("mip_rel_gap", 0.0),
        ]:
            self.highs.setOptionValue(option, value)
        self.highs.addVars(size, [0.0] * size, [1.0] * size)
        self.highs.changeColsCost(size, list(range(size)), [1.0] * size)
        self.highs.changeColsIntegrality(size, list(range(size)), [1] * size)

    def solve(self, more: Iterable[Iterable[int]]) -> set[int]:
        starts: list[int] = []
        cells: list[int] = []
        for row in more:
            starts.append(len(cells))
            cells += row
        lower, upper = [1.0] * len(starts), [float("inf")] * len(starts)
        weights = [1.0] * len(cells)
        self.highs.addRows(
            len(starts), lower, upper, len(cells), starts, cells, weights
        )
        self.highs.run()
        values = self.highs.getSolution().col_value
        return {vertex for vertex, value in enumerate(values) if value > 0.5}


def core(graph: Graph, removed: set[int]) -> set[int]:
    """What is left when vertices with fewer than two neighbours go too."""
    left = set(range(len(graph))) - removed
    degrees = {vertex: sum(it in left for it in graph[vertex]) for vertex in left}
    loose = [vertex for vertex in left if degrees[vertex] < 2]
    while loose:
        vertex = loose.pop()
        left.remove(vertex)
        for other in graph[vertex]:
            if other in left:
                degrees[other] -= 1
                if degrees[other] == 1:
                    loose.append(other)
    return left


def short_cycle(graph: Graph, left: set[int], start: int) -> frozenset[int]:
    """The first that a breadth-first search closes."""
    parents, queue = {start: start}, deque([start])

    def path(vertex: int) -> Iterator[int]:
        yield vertex
        while vertex != start:
            yield (vertex := parents[vertex])

    while True:
        vertex = queue.popleft()
        for other in graph[vertex]:
            if other not in left or other == parents[vertex]:
                continue
            if other in parents:
                first, second = list(path(vertex)), set(path(other))
                top = next(it for it in first if it in second)
                return frozenset(set(first) ^ second | {top})
            parents[other] = vertex
            queue.append(other)


def feedback_vertex_set(graph: Graph) -> int:
    cover = Cover(len(graph))
    chosen: set[int] = set()
    while left := core(graph, chosen):
        chosen = cover.solve({short_cycle(graph, left, start) for start in left})
    return len(chosen)


def dominating_sets(graph: Graph) -> int:
    counter = importlib.import_module("pyganak").Counter()
    counter.add_clauses([[it + 1 for it in row] for row in neighbourhoods(graph)])
    return int(counter.count())


def main(problem: str, path: str) -> None:
    graph = read(Path(path))
    solvers = {
        "dominating": lambda: len(Cover(len(graph)).solve(neighbourhoods(graph))),
        "cover": lambda: len(Cover(len(graph)).solve(edges(graph))),
        "feedback": lambda: feedback_vertex_set(graph),
        "count": lambda: dominating_sets(graph),
    }
    sys.set_int_max_str_digits(0)
    print(solvers[problem]())


if __name__ == "__main__":
    main(*sys.argv[1:])
