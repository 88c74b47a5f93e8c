"""Lays the site out like the repository, so that the same links work in both."""

import os
import re
from importlib import import_module
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = [
    "pymoo_nipfsp",
    *(f"pymoo_nipfsp.{name}" for name in ("io", "plot", "study")),
    "deap_nipfsp",
]
_LINK = re.compile(r"\[([^\]]*)\]\((?!\w+:)([^)#]+)[^)]*\)")


def on_config(config: MkDocsConfig) -> None:
    config.nav = [
        {"Home": "README.md"},
        *_manual(),
        {"Generated reference": [{name: f"reference/{name}.md"} for name in PACKAGES]},
        "CONTRIBUTING.md",
    ]


def on_files(files: Files, config: MkDocsConfig) -> Files:
    pages = ["README.md", "CONTRIBUTING.md", *_manual()]
    linked = [target for page in pages for target in _targets(page) if (ROOT / target).is_file()]
    of_the_theme = [file for file in files if file.src_dir != config.docs_dir]
    ours = [File(path, str(ROOT), config.site_dir, False) for path in {*pages, *linked}]
    reference = [
        File.generated(config, f"reference/{name}.md", content=_reference(name))
        for name in PACKAGES
    ]
    return Files([*of_the_theme, *ours, *reference])


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    """A site cannot show a folder, so a link to one becomes its text."""
    folder = (ROOT / page.file.src_uri).parent
    return _LINK.sub(lambda link: link[1] if (folder / link[2]).is_dir() else link[0], markdown)


def _manual() -> list[str]:
    """The pages under docs/, in the order of the README's table of them, which comes last."""
    listed = {target: place for place, target in enumerate(_targets("README.md"))}
    pages = sorted(f"docs/{page.name}" for page in ROOT.glob("docs/*.md"))
    return sorted(pages, key=lambda page: listed.get(page, float("inf")))


def _targets(page: str) -> list[str]:
    links = _LINK.findall((ROOT / page).read_text("utf-8"))
    return [Path(os.path.normpath(Path(page).parent / target)).as_posix() for _, target in links]


def _reference(package: str) -> str:
    module = import_module(package)
    things = [getattr(module, name) for name in module.__all__]
    entries = [f"::: {thing.__module__}.{thing.__name__}" for thing in things]
    return "\n\n".join([f"# `{package}`", module.__doc__ or "", *entries])
