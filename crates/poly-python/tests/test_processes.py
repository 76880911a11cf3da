"""Executors, Ctrl-C and the command."""

import concurrent.futures
import signal
import subprocess
import sys

import networkx as nx
import polyenum
import pytest
from distributed import Client, LocalCluster


def test_a_dask_cluster_takes_calls_and_shards():
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        found = polyenum.interpolate(
            lambda a, b: (a + b) ** 3 / (a - 1), 2, executor=client.get_executor(), jobs=2
        )
        assert (len(found.numerator), len(found.denominator)) == (4, 2)
        jobs = polyenum.shards("trees", nx.complete_graph(7), 4)
        assert sum(client.gather(client.map(polyenum.Shard.count, jobs))) == 7**5


def test_threads_as_an_executor():
    with concurrent.futures.ThreadPoolExecutor(3) as executor:
        assert len(polyenum.interpolate(lambda a, b: (a + b + 1) ** 5, 2, executor=executor)) == 21


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c_interrupts_a_hopeless_count():
    # The timer can print only if the count has released the GIL. A background job starts with SIGINT ignored.
    program = (
        "import itertools, signal, threading, polyenum\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "threading.Timer(0.3, print, ['counting'], {'flush': True}).start()\n"
        "polyenum.count('matchings', list(itertools.combinations(range(60), 2)))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as child:
        try:
            assert child.stdout.readline() == "counting\n"
            child.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in child.communicate(timeout=30)[1]
        finally:
            child.kill()


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the threads from /proc")
def test_interrupted_work_ends():
    program = """
import itertools, os, signal, time, polyenum
signal.signal(signal.SIGALRM, signal.default_int_handler)
threads = lambda: len(os.listdir("/proc/self/task"))
before, pairs = threads(), list(itertools.combinations(range(60), 2))
toeplitz = "det(" + str([[f"x{abs(i - j)}" for j in range(15)] for i in range(15)]).replace("'", "") + ")"
for work in (lambda: polyenum.count("matchings", pairs), lambda: polyenum.interpolate(toeplitz)):
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    try:
        work()
    except KeyboardInterrupt:
        while threads() > before:
            time.sleep(0.01)
        print("ended")
"""
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, timeout=100, check=True
    )
    assert done.stdout == "ended\n" * 2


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
