"""One kind of figure a file. Each gives a `Plot`, which can be drawn on a page or alone."""
