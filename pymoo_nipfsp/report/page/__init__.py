"""A plan as one HTML page that needs no network."""

from pymoo_nipfsp.report.page.writer import write_page

__all__ = ["write_page"]
