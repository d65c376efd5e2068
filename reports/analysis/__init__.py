"""What the runs show, as numbers. Nothing here draws or formats a page."""
