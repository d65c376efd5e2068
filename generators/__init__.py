"""Where instances come from: families, arrival orders, files, coordinates and graphs."""

from generators.build import from_coordinates, from_graph
from generators.families import generate
from generators.files import read_instance, write_instance

__all__ = ["from_coordinates", "from_graph", "generate", "read_instance", "write_instance"]
