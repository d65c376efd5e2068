"""Stored results in; statistics, tables, figures and the PDF out."""
