import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def public_data():
    """The folder of public benchmark files, which the project may not redistribute."""
    folder = Path(os.environ.get("OMFL_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not (folder / "optima.csv").is_file():
        pytest.skip("the public benchmark files are absent: set OMFL_DATA to their folder")
    return folder
