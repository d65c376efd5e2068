"""The online algorithms, one to a file."""
