import gc
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

from happviz.runtime.garbage import collection_paused


def collects_during_a_search():
    with collection_paused():
        return gc.isenabled()


def test_a_visitors_thread_leaves_the_collector_alone():
    with ThreadPoolExecutor(1) as visitor:
        assert visitor.submit(collects_during_a_search).result()


def test_the_main_thread_pauses_it_and_restores_it_after_an_error(monkeypatch):
    monkeypatch.setattr(threading, "main_thread", threading.current_thread)
    assert not collects_during_a_search()
    with suppress(KeyError), collection_paused():
        raise KeyError
    assert gc.isenabled()
