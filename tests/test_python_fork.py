"""A session across a fork. Each case is a program of its own, since how a child exits is part of it."""

import os
import subprocess
import sys

import pytest

from support import PATIENCE

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")

START = """
import gc, multiprocessing, os, sys, threading
from qnkernel import ProcessError, Session

session = Session()
session.set(x=1)

def ask(x):
    try:
        return session.value("x", x=x)
    except ProcessError as error:
        return error.message
"""


def printed_by(program: str) -> list[str]:
    warnings = ["-W", "error::ResourceWarning", "-W", "ignore::DeprecationWarning"]  # of forking with threads
    command = [sys.executable, *warnings, "-c", START + program]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.splitlines()


def test_a_worker_is_refused_and_the_parent_keeps_its_own_answers() -> None:
    refusal, answer = printed_by("""
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(pool.apply_async(ask, [99]).get(30))
print(float(session.value("x")))
""")

    assert "Start a session in each worker" in refusal
    assert answer == "1.0"


@pytest.mark.parametrize("ending", ["pass", "session.close()", "del session; gc.collect()"])
def test_the_end_of_a_child_leaves_the_parent_its_session(ending: str) -> None:
    assert printed_by(f"""
if os.fork() == 0:
    {ending}
    sys.exit()
print(os.wait()[1], float(session.value("x")))
""") == ["0 1.0"]


def test_a_child_forked_during_a_request_is_refused_and_can_start_its_own_session() -> None:
    assert printed_by("""
asked, forked = threading.Event(), threading.Event()
busy = threading.Thread(target=session._process.run, args=("x", (), lambda _reply: (asked.set(), forked.wait())))
busy.start()
asked.wait()
if os.fork() == 0:
    print("fork" in ask(99), float(Session().value("x", x=2)))
    sys.exit()
forked.set()
os.wait()
print(float(session.value("x")))
""") == ["True 2.0", "1.0"]


def test_a_child_does_not_keep_qn_alive_when_the_parent_goes() -> None:
    assert printed_by("""
reader, writer = os.pipe()
if os.fork() == 0:
    os.close(writer)
    os.read(reader, 1)
    sys.exit()
session._process._child.stdin.close()
print(session._process._child.wait(30))
""") == ["0"]
