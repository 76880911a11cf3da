"""Times Graphillion's count of the problem named in the argument, on the edge list on standard input.

Prints seconds and the count, or `inf` and the reason once it passes 20 seconds or 4 GB.
"""

import multiprocessing
import resource
import sys

from graphillion import DiGraphSet, GraphSet
from timing import least_time

Edges = list[tuple[str, str]]


def count(problem: str, edges: Edges) -> int:
    vertices = sorted({vertex for edge in edges for vertex in edge})
    if problem in ("trees", "matchings"):
        GraphSet.set_universe(edges)
        if problem == "trees":
            solutions = GraphSet.graphs(vertex_groups=[vertices], no_loop=True)
        else:
            solutions = GraphSet.graphs(degree_constraints=dict.fromkeys(vertices, 1))
    else:
        DiGraphSet.set_universe(edges)
        once = dict.fromkeys(vertices, 1)
        if problem == "cycle-covers":
            solutions = DiGraphSet.graphs(in_degree_constraints=once, out_degree_constraints=once)
        else:
            solutions = DiGraphSet.rooted_trees(edges[0][0], is_spanning=True)
    return int(solutions.len())


def measure(problem: str, edges: Edges) -> None:
    resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
    print(*least_time(lambda: count(problem, edges)))


def main() -> None:
    edges = [(fields[0], fields[1]) for fields in map(str.split, sys.stdin)]
    worker = multiprocessing.get_context("fork").Process(target=measure, args=(sys.argv[1], edges))
    worker.start()
    worker.join(20)
    if worker.exitcode != 0:
        print("inf", "over 20 s" if worker.is_alive() else "over 4 GB")
        worker.kill()


main()
