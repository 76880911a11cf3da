"""Times a dynamic program over a min-fill order, which counts the matchings of the edge list on standard input.

They are the perfect ones, or the largest if the argument is `--maximum`. The order is part of the time.
Prints seconds, the order's width and the count with a comma between them, and peak megabytes.
"""

import heapq
import sys
from collections import defaultdict

from timing import least_time, peak_megabytes

Graph = dict[int, set[int]]
#: The number of ways to reach each state. The low bits of a state say which vertices of the bag are matched, and the
#: others count the eliminated vertices that were left free.
Table = dict[int, int]


def min_fill(graph: Graph) -> Graph:
    """The vertices in the order of elimination, each with the neighbours that it has at that time."""
    left = {vertex: set(others) for vertex, others in graph.items()}

    def fill(vertex: int) -> int:
        others = left[vertex]
        return sum(len(others - left[other]) - 1 for other in others) // 2

    fills = {vertex: fill(vertex) for vertex in left}
    heap = [(missing, len(left[vertex]), vertex) for vertex, missing in fills.items()]
    heapq.heapify(heap)
    bags: Graph = {}
    while left:
        missing, _, vertex = heapq.heappop(heap)
        if vertex in bags or missing != fills[vertex]:
            continue
        bag = bags[vertex] = left.pop(vertex)
        changed = set(bag)
        for one in bag:
            left[one].remove(vertex)
            fills[one] -= len(left[one] - bag)
        for one in bag:
            for other in bag - left[one] - {one}:
                shared = left[one] & left[other]
                for third in shared:
                    fills[third] -= 1
                changed |= shared
                for end, new in ((one, other), (other, one)):
                    fills[end] += len(left[end]) - len(shared)
                    left[end].add(new)
        for other in changed:
            heapq.heappush(heap, (fills[other], len(left[other]), other))
    return bags


def assign_bits(bags: Graph) -> dict[int, int]:
    """A bit for each vertex, which no other vertex of the same bag has."""
    bits: dict[int, int] = {}
    for vertex in reversed(bags):
        taken = sum(bits[other] for other in bags[vertex])
        bits[vertex] = ~taken & (taken + 1)
    return bits


def join(one: Table, other: Table, bag_mask: int) -> Table:
    joined: Table = defaultdict(int)
    for state, ways in one.items():
        matched = state & bag_mask
        for other_state, other_ways in other.items():
            if not matched & other_state:
                joined[state + other_state] += ways * other_ways
    return joined


def eliminate(table: Table, bit: int, partners: list[int], left_free: int | None) -> Table:
    """`left_free` is what a state gains if the vertex stays free, where that is allowed."""
    after: Table = defaultdict(int)
    for state, ways in table.items():
        if state & bit:
            after[state ^ bit] += ways
            continue
        for partner in partners:
            if not state & partner:
                after[state | partner] += ways
        if left_free:
            after[state + left_free] += ways
    return after


def fewest_free(table: Table, bag_mask: int) -> Table:
    """Of the states that match the same vertices of the bag, only the least can lead to a largest matching."""
    least = {state & bag_mask: state for state in sorted(table, reverse=True)}
    return {state: table[state] for state in least.values()}


def count_matchings(graph: Graph, maximum: bool) -> str:
    bags = min_fill(graph)
    bits = assign_bits(bags)
    position = {vertex: index for index, vertex in enumerate(bags)}
    width = max(map(len, bags.values()))
    bag_mask = (2 << width) - 1
    waiting: dict[int, Table] = {}
    count = 1
    for vertex, bag in bags.items():
        partners = [bits[other] for other in graph[vertex] & bag]
        table = eliminate(waiting.pop(vertex, {0: 1}), bits[vertex], partners, bag_mask + 1 if maximum else None)
        if maximum:
            table = fewest_free(table, bag_mask)
        if not bag:
            count *= sum(table.values())
            continue
        parent = min(bag, key=position.__getitem__)
        if parent in waiting:
            table = join(waiting[parent], table, bag_mask)
            if maximum:
                table = fewest_free(table, bag_mask)
        waiting[parent] = table
    return f"{width},{count}"


def main() -> None:
    sys.set_int_max_str_digits(0)
    numbers: dict[str, int] = {}
    graph: Graph = defaultdict(set)
    for line in sys.stdin:
        one, other = (numbers.setdefault(name, len(numbers)) for name in line.split())
        graph[one].add(other)
        graph[other].add(one)
    print(*least_time(lambda: count_matchings(graph, "--maximum" in sys.argv)), peak_megabytes())


main()
