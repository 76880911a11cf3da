"""Executors, shards, forks, Ctrl-C and the command."""

import concurrent.futures
import multiprocessing
import os
import pickle
import select
import signal
import subprocess
import sys
import threading
from pathlib import Path

import networkx as nx
import polyenum
import pytest
from distributed import Client, LocalCluster


def test_a_dask_cluster_takes_calls_and_shards():
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        here = os.getpid()

        def on_a_worker(a, b):
            assert os.getpid() != here
            return (a + b) ** 3 / (a - 1)

        found = polyenum.interpolate(on_a_worker, ["a", "b"], executor=client.get_executor(), jobs=2)
        assert found == polyenum.interpolate("(a + b)^3/(a - 1)")
        jobs = polyenum.shards("trees", nx.complete_graph(7), 4)
        counts = client.gather(client.map(polyenum.Shard.count, jobs))
        assert sum(counts) == 7**5 and min(counts) > 0


def test_threads_as_an_executor():
    callers = set()

    def function(a, b):
        callers.add(threading.current_thread().name)
        return (a + b + 1) ** 5

    with concurrent.futures.ThreadPoolExecutor(3, thread_name_prefix="pool") as executor:
        found = polyenum.interpolate(function, ["a", "b"], executor=executor)
    assert found == polyenum.interpolate("(a + b + 1)^5")
    assert {name.partition("_")[0] for name in callers} == {"pool"}


def test_shards_add_up_under_other_hash_seeds():
    """A subgraph view iterates over a set of strings, whose order differs between processes."""
    grid = nx.relabel_nodes(nx.grid_2d_graph(6, 6), str)
    view = grid.subgraph(str((row, column)) for row in range(3) for column in range(4))
    program = "import pickle, sys; job = pickle.load(sys.stdin.buffer)\n"
    program += "pickle.dump((job.count(), list(job.solutions())), sys.stdout.buffer)"
    total, trees = 0, set()
    for seed, job in enumerate(polyenum.shards("trees", view, 3), 1):
        environment = os.environ | {"PYTHONHASHSEED": str(seed)}
        reply = subprocess.check_output(
            [sys.executable, "-c", program], input=pickle.dumps(job), env=environment
        )
        count, own = pickle.loads(reply)
        total += count
        trees |= {frozenset(map(frozenset, tree)) for tree in own}
    assert total == len(trees) == 2415


def test_a_shard_needs_its_source_no_more(tmp_path):
    path, four = tmp_path / "four.edgelist", nx.complete_graph("abcd")
    nx.write_edgelist(four, path, data=False)
    unpicklable = nx.subgraph_view(four, filter_edge=lambda *_: True)
    sent = [
        pickle.dumps(polyenum.shards("trees", graph, 2, include=[("a", "b")]))
        for graph in (path, unpicklable)
    ]
    path.unlink()
    assert [sum(job.count() for job in pickle.loads(jobs)) for jobs in sent] == [8, 8]
    with pytest.warns(UserWarning, match="the root is the first vertex, 'b'"):
        jobs = polyenum.shards("arborescences", [("b", "a")], 2)
    assert sum(job.count() for job in jobs) == 1


def test_the_shards_of_the_first_release_load():
    """They are `shards("trees", list(combinations("abcde", 2)), 3, include=[("a", "b")])`."""
    jobs = pickle.loads((Path(__file__).parent / "stored/shards-0.1.0.pickle").read_bytes())
    assert all(type(job) is polyenum.Shard for job in jobs)
    trees = {tree for job in jobs for tree in job.solutions()}
    assert sum(job.count() for job in jobs) == len(trees) == 50
    assert all(("a", "b") in tree for tree in trees)


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_does_not_wait_for_its_parents_threads():
    fresh, started = (polyenum.solutions("trees", nx.complete_graph(6)) for _ in range(2))
    terms = iter(polyenum.interpolate("(a + b + c)^20"))
    next(started), next(terms)

    def in_child():
        assert len(list(fresh)) == polyenum.count("trees", nx.complete_graph(6), threads=2) == 6**4
        for iterator in (started, terms):
            with pytest.raises(RuntimeError, match="before a fork"):
                list(iterator)

    child = multiprocessing.get_context("fork").Process(target=in_child)
    child.start()
    child.join(30)
    status = child.exitcode
    child.kill()
    assert status == 0
    assert len(list(started)) == 6**4 - 1


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c_interrupts_a_hopeless_count():
    # The watcher prints once the count has used a second of CPU, which it sees only if the GIL is released.
    # A background job starts with SIGINT ignored.
    program = """
import itertools, signal, threading, time, polyenum
signal.signal(signal.SIGINT, signal.default_int_handler)
def watch(start):
    while time.process_time() < start + 1:
        time.sleep(0.05)
    print("counting", flush=True)
threading.Thread(target=watch, args=[time.process_time()], daemon=True).start()
polyenum.count("matchings", list(itertools.combinations(range(60), 2)))
"""
    with subprocess.Popen(
        [sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as child:
        try:
            assert select.select([child.stdout], [], [], 30)[0], "the count holds the GIL"
            assert child.stdout.readline() == "counting\n"
            child.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in child.communicate(timeout=30)[1]
        finally:
            child.kill()


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the threads from /proc")
def test_interrupted_work_ends():
    program = """
import itertools, os, signal, time, polyenum
threads = lambda: len(os.listdir("/proc/self/task"))
before, pairs = threads(), list(itertools.combinations(range(60), 2))
def interrupt(*_):
    print("working" if threads() > before else "idle")
    raise KeyboardInterrupt
signal.signal(signal.SIGPROF, interrupt)
toeplitz = "det(" + str([[f"x{abs(i - j)}" for j in range(15)] for i in range(15)]).replace("'", "") + ")"
for work in (lambda: polyenum.count("matchings", pairs), lambda: polyenum.interpolate(toeplitz)):
    signal.setitimer(signal.ITIMER_PROF, 0.5)
    try:
        work()
    except KeyboardInterrupt:
        interrupted = time.process_time()
        while threads() > before and time.process_time() < interrupted + 2:
            time.sleep(0.01)
        print("goes on" if threads() > before else "ended")
"""
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, timeout=100, check=True
    )
    assert done.stdout == "working\nended\n" * 2


def test_the_command():
    def run(*arguments):
        done = subprocess.run(
            [sys.executable, "-m", "polyenum", *arguments],
            input="a b\nb c\nc a\n",
            capture_output=True,
            text=True,
            check=False,
        )
        return done.returncode, done.stdout

    assert (run("count", "trees", "-"), run("count", "nothing", "-")) == ((0, "3\n"), (2, ""))


def test_other_processes_expand_the_shards_of_a_polynomial():
    text = "(1 + x + y/2 + z)^12 * (x - z^2)^3"
    with concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        jobs = [pool.submit(polyenum.interpolate, text, shard=(index, 3)) for index in range(3)]
        parts = [list(job.result()) for job in jobs]
    assert all(parts)
    assert sorted(term for part in parts for term in part) == sorted(polyenum.interpolate(text))

    lazy = polyenum.interpolate("(1 + a + b + c + d + e)^16 * (1 + f + g + h + i + a^20)^16", shard=(7, 16))
    assert len(pickle.dumps(lazy)) < 1000
    assert pickle.loads(pickle.dumps(lazy)) == lazy
    with pytest.raises(ValueError, match="index of a shard"):
        polyenum.interpolate(text, shard=(3, 3))
    with pytest.raises(TypeError, match="only an expression has shards"):
        polyenum.interpolate(lambda x: x, 1, shard=(0, 2))
