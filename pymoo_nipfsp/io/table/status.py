"""Which orders and operations are done or cancelled."""

import re
from collections.abc import Hashable, Sequence

from pymoo_nipfsp.io.grids.grid import Row
from pymoo_nipfsp.io.languages.vocabulary import all_languages, words_of
from pymoo_nipfsp.io.messages import add_notice, listed, quoted
from pymoo_nipfsp.io.options import STATES, Options
from pymoo_nipfsp.io.table.columns import Column, name_key
from pymoo_nipfsp.io.values.cells import DASHES, Cell, is_date, text_of

CLOSED = ("cancelled", "done")


def state_of(cell: Cell, column: Column, options: Options) -> str | None:
    """Whether the cell says "open", "done" or "cancelled"; None if it is unknown."""
    for status, state in options.statuses.items():
        if name_key(status) == name_key(cell):
            return state
    holds_marks = "status" in options.columns and "status" not in column.header.roles
    if holds_marks and is_date(cell):
        return "cancelled" if "cancelled" in map(_state, column.header.words) else "done"
    text = re.sub(r"^[0-9]+ ?[-.:) ] ?(?=\D)", "", text_of(cell))
    if (answer := "".join(words_of(text))) in all_languages()["yes", "no"]:
        is_yes = answer in all_languages()["yes"]
        if column.header.is_called("still_open"):
            return "open" if is_yes else "done"
        named = {*map(_state, column.header.cores("job work_order", "job work_order"))}
        if ticked := [state for state in CLOSED if state in named]:
            return ticked[0] if is_yes else "open"
        if holds_marks and not is_yes and set() < {*options.statuses.values()} <= {*CLOSED}:
            return "open"  # The user has said that the mark closes an order.
    if re.fullmatch(r"[^\Wa-z]{3,4}( [^\Wa-z]{3,4})+", text):  # SAP lists codes: REL CNF PRC.
        states = list(map(_state, text.split()))
        return _state(text) or next((one for one in STATES if one in states), None)
    return "open" if text in ("", *DASHES) else _state(text)


def _state(text: str) -> str | None:
    known, key = all_languages(), "".join(words_of(text))
    states = [state for state in STATES if key in known[state]]
    if len(states) > 1:  # Only the accent tells ferme from fermé.
        spelled = re.compile(rf"\b{re.escape(text.lower())}\b")
        states = [state for state in states if any(map(spelled.search, known.texts(state)))]
    return states[0] if len(states) == 1 else None


def closed_states(
    rows: Sequence[Row],
    jobs: Sequence[Hashable],
    columns: list[Column],
    are_named_once: bool,
    options: Options,
) -> list[str]:
    """Per row "done", "cancelled" or "". `are_named_once` if a job's later rows lack its name."""
    closed = [""] * len(rows)
    for column in columns:
        cells = column.cells(rows)
        states = {cell: state_of(cell, column, options) for cell in dict.fromkeys(cells)}
        if unknown := [quoted(text_of(cell)) for cell, state in states.items() if state is None]:
            add_notice(
                f"the status {listed(unknown)} in {quoted(column.label)} is not known, so these "
                "orders are planned; for each, give --status STATUS=done, =cancelled or =open"
            )
        first = dict(zip(reversed(jobs), reversed(cells), strict=True))
        filled = [cell for cell in first.values() if cell != ""]
        # Else a status on first rows alone may only say that the first operation is done.
        is_per_order = are_named_once or any(states[cell] not in CLOSED for cell in filled)
        if is_per_order and len(filled) == len(cells) - cells.count(""):
            cells = [first[job] for job in jobs]
        found = (str(states[cell]) if states[cell] in CLOSED else "" for cell in cells)
        closed = [earlier or state for earlier, state in zip(closed, found, strict=True)]
    return closed
