import multiprocessing
import signal
import subprocess
import sys
import threading

import pytest

import surfsplit

# The cycles of length 30 in K40 could never be searched through.
ENDLESS = "K40", "C30"


def test_other_threads_and_signal_handlers_run_meanwhile():
    working = threading.Event()

    def interrupt(*_):
        raise InterruptedError

    def send():
        working.wait()
        signal.raise_signal(signal.SIGUSR1)

    previous = signal.signal(signal.SIGUSR1, interrupt)
    sender = threading.Thread(target=send)
    sender.start()
    try:
        with pytest.raises(InterruptedError):
            surfsplit.count(*ENDLESS, engine="search", timeout=120, progress=lambda *_: working.set())
    finally:
        working.set()
        sender.join()
        signal.signal(signal.SIGUSR1, previous)


def test_an_exception_in_the_callback_ends_the_work():
    with pytest.raises(ZeroDivisionError):
        surfsplit.count(*ENDLESS, engine="search", timeout=120, progress=lambda *_: 1 / 0)


def test_ctrl_c_interrupts_a_count_and_leaves_python_usable():
    script = f"""
import signal, surfsplit
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    surfsplit.count(*{ENDLESS}, engine="search", progress=lambda *_: print("working", flush=True))
except KeyboardInterrupt:
    print(surfsplit.count("K4", "C4"))
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as child:
        try:
            assert child.stdout.readline() == "working\n"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=120)[0].split()[-1] == "3"
        finally:
            child.kill()


def test_limits_raise_and_never_give_a_number():
    with pytest.raises(TimeoutError):
        surfsplit.count(*ENDLESS, engine="search", timeout=0.1)
    with pytest.raises(surfsplit.LimitError):
        surfsplit.count("grid50x50", "C4", memory="1KiB")


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"threads": -1}, ValueError),
        ({"memory": "plenty"}, ValueError),
        ({"timeout": float("nan")}, ValueError),
        ({"engine": "magic"}, ValueError),
        ({"inducd": True}, TypeError),
    ],
)
def test_bad_options_are_refused(options, error):
    with pytest.raises(error):
        surfsplit.count("K4", "C4", **options)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_work_in_parallel():
    assert surfsplit.diameter("grid40x40") == 78
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(surfsplit.diameter, ["grid40x40"]).get(120) == 78
