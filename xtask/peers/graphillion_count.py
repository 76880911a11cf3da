"""Times Graphillion's count on the edge list on standard input.

The arguments are the problem, and the traversal that orders the edges. Arborescences are rooted at the first vertex.
Prints seconds, the count, and peak megabytes.
"""

import sys

from graphillion import DiGraphSet, GraphSet
from timing import least_time, peak_megabytes

Edges = list[tuple[int, int]]


def count(problem: str, traversal: str, edges: Edges) -> int:
    vertices = sorted({vertex for edge in edges for vertex in edge})
    if problem in ("trees", "matchings"):
        GraphSet.set_universe(edges, traversal=traversal)
        if problem == "trees":
            solutions = GraphSet.graphs(vertex_groups=[vertices], no_loop=True)
        else:
            solutions = GraphSet.graphs(degree_constraints=dict.fromkeys(vertices, 1))
    else:
        DiGraphSet.set_universe(edges, traversal=traversal)
        once = dict.fromkeys(vertices, 1)
        if problem == "cycle-covers":
            solutions = DiGraphSet.graphs(in_degree_constraints=once, out_degree_constraints=once)
        else:
            solutions = DiGraphSet.rooted_trees(vertices[0], is_spanning=True)
    return int(solutions.len())


def main() -> None:
    problem, traversal = sys.argv[1:]
    edges = [(int(tail) + 1, int(head) + 1) for tail, head in map(str.split, sys.stdin)]
    print(*least_time(lambda: count(problem, traversal, edges)), peak_megabytes())


main()
