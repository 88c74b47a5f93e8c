"""Each new dispatcher stands for another process that shares the cache's folder."""

import errno
from pathlib import Path

import numba
import pytest
from numba.core import caching

from pymoo_nipfsp.kernels.caching import cache_on_disk


def double(value):
    return 2 * value


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


def files_in(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def is_a_hit(value=21, sources="digest"):
    dispatcher = numba.njit(double)
    cache_on_disk(dispatcher, sources)
    assert dispatcher(value) == 2 * value
    return bool(dispatcher.stats.cache_hits)


@pytest.mark.parametrize(
    "damaged",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content.replace(b"ELF", b"\0\0\0") + b"\0",
    ],
    ids=["empty", "cut short", "overwritten"],
)
def test_a_damaged_entry_is_a_miss_that_mends_itself(folder, damaged):
    assert not is_a_hit()
    for path in files_in(folder):
        path.write_bytes(damaged(path.read_bytes()))
    assert [is_a_hit(), is_a_hit()] == [False, True]


def test_the_code_of_another_signature_is_never_taken(folder):
    assert [is_a_hit(21), is_a_hit(0.25)] == [False, False]
    first, second = files_in(folder)
    contents = first.read_bytes(), second.read_bytes()
    first.write_bytes(contents[1])
    second.write_bytes(contents[0])
    assert [is_a_hit(value) for value in (21, 0.25, 21, 0.25)] == [False, False, True, True]


def test_two_processes_that_save_at_once_keep_both_entries(monkeypatch):
    def replace_after_a_rival(draft, path):
        monkeypatch.setattr(Path, "replace", replace)
        is_a_hit(0.25)
        replace(draft, path)

    replace = Path.replace
    monkeypatch.setattr(Path, "replace", replace_after_a_rival)
    assert [is_a_hit(21), is_a_hit(21), is_a_hit(0.25)] == [False, True, True]


def test_a_failed_write_stops_nothing_and_leaves_nothing(folder, monkeypatch):
    def fill_the_disk(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", fill_the_disk)
        assert not is_a_hit()
    assert not files_in(folder)
    assert [is_a_hit(), is_a_hit()] == [False, True]


def test_new_sources_replace_the_old_entry(folder):
    assert [is_a_hit(sources=each) for each in ("old", "new", "new")] == [False, False, True]
    assert len(files_in(folder)) == 1


def test_numba_s_own_cache_serves_if_its_private_names_are_gone(folder, monkeypatch):
    def init(cache, function):
        original(cache, function)
        cache.renamed = vars(cache).pop("_cache_file")

    def lending(method):
        def call(cache, *arguments):
            with monkeypatch.context() as patch:
                patch.setattr(cache, "_cache_file", cache.renamed, raising=False)
                return method(cache, *arguments)

        return call

    original = caching.Cache.__init__
    monkeypatch.setattr(caching.Cache, "__init__", init)
    for name in ("load_overload", "save_overload"):
        monkeypatch.setattr(caching.Cache, name, lending(getattr(caching.Cache, name)))
    assert [is_a_hit(), is_a_hit()] == [False, True]
    assert ".nbi" in {path.suffix for path in files_in(folder)}
