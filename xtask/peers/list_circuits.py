"""Times one lister on the paths or cycles of a graph. Prints the seconds for each solution, and their number."""

import itertools
import sys
import time
from collections.abc import Callable
from typing import Any

import igraph
import networkx as nx
import polyenum
from timing import least_time

#: Each graph, with the bound on the number of edges.
GRAPHS: dict[str, Callable[[], tuple[nx.Graph, int | None]]] = {
    "complete 10": lambda: (nx.complete_graph(10), None),
    "complete 11": lambda: (nx.complete_graph(11), None),
    "grid 6×6": lambda: (nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 6)), None),
    "random 28": lambda: (nx.random_regular_graph(4, 28, seed=1), None),
    "directed 32": lambda: (nx.gnm_random_graph(32, 115, seed=1, directed=True), None),
    "up to 7 edges in 2000": lambda: (nx.random_regular_graph(6, 2000, seed=1), 7),
    "up to 9 edges in 2000": lambda: (nx.random_regular_graph(8, 2000, seed=1), 9),
}

task, lister = sys.argv[1:]
problem: Any = task.split(", ")[0]
graph, most = GRAPHS[task.split(", ")[1]]()
last, other_graph = len(graph) - 1, igraph.Graph(len(graph), list(graph.edges), graph.is_directed())
options: Any = {"max_size": most} | ({"source": 0, "target": last} if problem == "paths" else {})


def by_networkx() -> int:
    found = nx.all_simple_paths(graph, 0, last, most) if problem == "paths" else nx.simple_cycles(graph, most)
    count, end = 0, time.perf_counter() + 2
    while time.perf_counter() < end and (further := len(list(itertools.islice(found, 100)))):
        count += further
    return count


def by_igraph() -> int:
    if problem == "paths":
        return len(other_graph.get_all_simple_paths(0, last, maxlen=most or -1))
    return len(other_graph.simple_cycles(max=most or -1))


LISTERS: dict[str, Callable[[], int]] = {
    "batches": lambda: sum(map(len, polyenum.batches(problem, graph, **options))),
    "solutions": lambda: sum(1 for _ in polyenum.solutions(problem, graph, **options)),
    "networkx": by_networkx,
    "igraph": by_igraph,
}

seconds, solutions = least_time(LISTERS[lister])
print(seconds / solutions, solutions)
