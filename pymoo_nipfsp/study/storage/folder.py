"""Taking a folder for a study: the lock, the check against what it holds, and the missing runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from pymoo_nipfsp.io import write_instance
from pymoo_nipfsp.model import InputError
from pymoo_nipfsp.study.design.study import Design
from pymoo_nipfsp.study.design.task import Task
from pymoo_nipfsp.study.storage import rows
from pymoo_nipfsp.study.storage.manifest import Manifest
from pymoo_nipfsp.study.storage.records import Record
from pymoo_nipfsp.study.storage.results import MANIFEST, instance_path, load_results

_WRITTEN = (rows.RUNS, rows.DETAILS, rows.FAILURES, "report.md", "tables", "figures")


@contextmanager
def claim(folder: Path, design: Design) -> Iterator[list[Task]]:
    """Hold `folder` for `design`, and yield the runs that it lacks."""
    lock = FileLock(folder / ".lock")
    try:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            lock.acquire(timeout=0)
            missing = _prepare(folder, design)
        except Timeout:
            raise InputError(
                f"{folder} is in use by another study that is running: "
                "wait for it or stop it, or use another folder"
            ) from None
        except OSError as error:
            raise InputError(
                f"cannot keep a study in {folder} ({error.strerror}): use another folder"
            ) from None
        yield missing
    finally:
        lock.release()


def review(folder: Path, design: Design) -> tuple[Manifest, list[Task]]:
    """The folder's manifest with `design` in it, and the missing runs. Nothing is written."""
    records: list[Record] = []
    if (folder / MANIFEST).exists():
        results = load_results(folder)
        manifest, records = results.manifest, results.records
    elif others := [name for name in _WRITTEN if (folder / name).exists()]:
        raise InputError(f"{folder} holds {others[0]} but no {MANIFEST}: use another folder")
    else:
        manifest = Manifest(design.kind, list(design.objective), design.budget, design.threads)
    if conflicts := manifest.extend(design, records):
        raise InputError(
            f"{folder} holds a study with other settings: {'; '.join(conflicts)}. "
            "Repeat its settings, or use another folder"
        )
    finished = {record.key for record in records}
    return manifest, [task for task in design.tasks() if task.key not in finished]


def _prepare(folder: Path, design: Design) -> list[Task]:
    manifest, missing = review(folder, design)
    if missing:
        manifest.add_packages()
    for case in design.cases:
        path = instance_path(folder, case.checksum)
        if not path.exists():
            path.parent.mkdir(exist_ok=True)
            write_instance(case.instance, path)
    manifest.save(folder / MANIFEST)
    rows.prepare(folder)
    return missing
