"""The results folder: its store, and the files written from it."""
