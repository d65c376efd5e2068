"""Stored results in; statistics, tables, figures and the PDF out."""

from reports.results import Case, Results, Run

__all__ = ["Case", "Results", "Run"]
