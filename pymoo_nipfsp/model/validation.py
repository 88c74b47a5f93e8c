"""Checks of an instance's arguments, with messages that name the job and the machine."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pymoo_nipfsp.model.errors import InputError

_LARGEST = 2**53 - 1


def to_array(values: ArrayLike, argument: str) -> NDArray[np.float64]:
    """Copy `values` into floats, refusing what NumPy would convert to some other meaning."""
    try:
        given = np.asarray(values)
        if given.dtype.kind in "iufO":
            return np.array(given, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"{argument} must hold plain numbers, in rows of equal length")


def checked_numbers(
    values: NDArray[np.float64],
    what: str,
    jobs: Sequence[str],
    machines: Sequence[str] | None = None,
    signed: bool = False,
) -> NDArray:
    """Return `values` read-only, as integers if all are whole. `signed` also admits `inf`."""
    if machines is None and values.shape != (len(jobs),):
        raise InputError(
            f"give one {what} for each of the {len(jobs)} jobs, not an array of shape "
            f"{values.shape}; processing_times has one row per job"
        )
    usable = (values <= _LARGEST) & (values >= (-_LARGEST if signed else 0))
    if signed:
        usable |= values == np.inf
    if not usable.all():
        place = tuple(np.argwhere(~usable)[0])
        machine = f" on machine {machines[place[1]]!r}" if machines else ""
        cure = "within ±9e15, or inf for none" if signed else "from 0 to 9e15"
        raise InputError(
            f"the {what} of job {jobs[place[0]]!r}{machine} is {values[place]:g}: "
            f"give a number {cure}"
        )
    whole = np.isfinite(values).all() and not (values % 1).any()
    result = values.astype(np.int64) if whole else values
    result.flags.writeable = False
    return result


def checked_names(
    given: Iterable[object] | None, count: int, what: str, prefix: str
) -> tuple[str, ...]:
    """Return `count` distinct names, numbered from 1 where none are given."""
    if given is None:
        return tuple(f"{prefix}{number}" for number in range(1, count + 1))
    names = (given,) if isinstance(given, str) else tuple(str(name) for name in given)
    if len(names) != count:
        raise InputError(f"give one name for each of the {count} {what}s, not {len(names)}")
    for number, name in enumerate(names, start=1):
        if not name.strip():
            raise InputError(f"{what} number {number} has an empty name: give it one")
    name, uses = Counter(names).most_common(1)[0]
    if uses > 1:
        raise InputError(f"{uses} {what}s are called {name!r}: give each its own name")
    return names


def machine_mask(
    chosen: str | Iterable[str | int | bool], machines: Sequence[str]
) -> NDArray[np.bool_]:
    """Return one read-only flag per machine for any of the spellings of `no_idle`."""
    mask = np.zeros(len(machines), dtype=bool)
    if isinstance(chosen, str) and chosen.strip().casefold() in ("all", "none"):
        mask[:] = chosen.strip().casefold() == "all"
    else:
        if isinstance(chosen, str):
            chosen = [chosen] if chosen in machines else chosen.split(",")
        items = list(chosen)
        if items and all(isinstance(item, bool | np.bool_) for item in items):
            if len(items) != len(machines):
                raise InputError(f"no_idle has {len(items)} flags for {len(machines)} machines")
            mask[:] = items
        else:
            mask[[_machine_index(item, machines) for item in items]] = True
    mask.flags.writeable = False
    return mask


def _machine_index(item: str | int, machines: Sequence[str]) -> int:
    if isinstance(item, int | np.integer) and 0 <= item < len(machines):
        return int(item)
    if isinstance(item, str):
        if item in machines:
            return machines.index(item)
        wanted = item.strip().casefold()
        matches = [index for index, name in enumerate(machines) if name.casefold() == wanted]
        if len(matches) == 1:
            return matches[0]
    raise InputError(
        f"there is no machine {item!r} to keep from idling: "
        f"use all, none, or some of {', '.join(map(repr, machines))}"
    )
