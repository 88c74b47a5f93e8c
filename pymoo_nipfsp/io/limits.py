"""How large an input may be."""

from pymoo_nipfsp.model import InputError

MEGABYTE = 2**20

MAX_JOBS = 10_000
MAX_MACHINES = 500
MAX_BYTES = 50 * MEGABYTE
MAX_BENCHMARK_LINES = 200_000
MAX_COLUMNS = 1_000
MAX_UNPACKED_BYTES = 256 * MEGABYTE
MAX_SHEET_ROWS = 200_000
MAX_SHEET_CELLS = 6_000_000


def check_size(jobs: int = 0, machines: int = 0, place: str = "") -> None:
    """Refuse more jobs or machines than the limits allow."""
    for count, limit, what in ((jobs, MAX_JOBS, "jobs"), (machines, MAX_MACHINES, "machines")):
        if count > limit:
            raise InputError(
                f"{place + ': ' if place else ''}there are more {what} than the limit of "
                f"{limit:,}: split the problem into smaller ones"
            )
