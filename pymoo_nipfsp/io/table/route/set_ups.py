"""Columns of set-up times, and the machine that each belongs to."""

from pymoo_nipfsp.io.table.columns import Column


def set_ups_of(columns: list[Column], machines: list[Column]) -> dict[Column, Column | None]:
    """Each set-up among `columns` with its machine's column, or with None where that is unclear.

    A single machine, as the durations of a long table are, takes a set-up that names none.
    """
    found: dict[Column, Column | None] = {}
    for column in columns:
        header, known = column.header, column.header.known
        if not (header.says("set_up", "preparation") and column.holds_amounts):
            continue
        words = [word for word in header.stem if word not in known["set_up", "preparation"]]
        others = [one for one in machines if not one.header.says("set_up", "preparation")]
        is_general = known["machine", "operation"].issuperset(words) and len(machines) == 1
        owners = others if is_general else _called("".join(words), others)
        is_time = not (
            header.has_other_unit or header.says("actual", "attributes", "facts", "sums")
        )
        if (owners and not header.has_other_unit) or (is_time and header.says("set_up")):
            found[column] = owners[0] if len(owners) == 1 else None
    return found


def _called(name: str, machines: list[Column]) -> list[Column]:
    """The machines of this name, or else of one that differs in its ending, as Pressing does."""
    stems = {one: "".join(one.header.stem) for one in machines if name}
    inflected = [one for one, stem in stems.items() if _is_inflected(*sorted((name, stem)))]
    return [one for one, stem in stems.items() if stem == name] or inflected


def _is_inflected(short: str, long: str) -> bool:
    ending = long.removeprefix(short)
    return len(short) > 2 and long.startswith(short) and len(ending) < 4 and ending.isalpha()
