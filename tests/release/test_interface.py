"""A program written against the release keeps working."""

import json
from pathlib import Path

import pytest

from tests.release import pin


def stored(name):
    return json.loads(Path(name).read_text("utf-8"))


def test_every_name_argument_default_and_flag_is_still_there():
    released, current = stored("interface.json"), pin.interface()
    assert not released.keys() - current.keys()
    for name, arguments in released.items():
        now = {each.split()[0]: each.split(maxsplit=2) for each in current[name]}
        for place, (argument, kind, *default) in enumerate(a.split(maxsplit=2) for a in arguments):
            assert argument in now, name
            assert kind == "keyword_only" or list(now).index(argument) == place, (name, argument)
            _, new_kind, *new_default = now[argument]
            assert new_kind in (kind, "positional_or_keyword"), (name, argument)
            # A default may come, or turn into one that is worked out, but not go or change.
            assert not default or new_default in (default, ["optional"]), (name, argument)
        required = {argument for argument, parts in now.items() if len(parts) == 2}
        assert required <= {each.split()[0] for each in arguments}, name


def assert_holds(new, old, place):
    """`new` has every key of `old`, with the same kind of value."""
    if isinstance(old, dict) and place != "late_jobs":
        for key, value in old.items():
            assert key in new, f"{place} lacks {key}"
            assert_holds(new[key], value, key)
    elif isinstance(old, list) and old:
        assert_holds(new[0], old[0], place)
    else:
        assert type(new) is type(old) or {type(new), type(old)} == {int, float}, place


@pytest.mark.parametrize("name", [name for name in pin.COMMANDS if name.endswith(".json")])
def test_every_json_key_is_still_written(name):
    released = stored(name)
    Path(name).unlink()
    pin.write_output(name)
    assert_holds(stored(name), released, name)
