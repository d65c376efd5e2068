import json
from pathlib import Path

import numpy as np
import pytest

from generators.build import from_coordinates
from generators.files import Source, read_instance, write_instance
from solvers.errors import InputError
from solvers.problem import Instance
from tests.random_instances import awkward_instance

SAMPLE = Path(__file__).parent / "samples" / "small.json"


def read_with(changes, **options):
    document = json.loads(SAMPLE.read_text()) | changes
    return read_instance(Source("in.json", json.dumps(document).encode()), **options)


def test_null_forbids_a_link_and_arrivals_may_repeat():
    instance = read_instance(SAMPLE)
    assert instance.connection_costs.tolist() == [[1, np.inf], [2, 4]]
    assert (instance.name, instance.arrivals.tolist()) == ("small", [0, 1, 1])


def test_the_callers_k_replaces_one_that_cannot_be_met():
    assert read_with({"k": [2, 2, 2]}, k=1).k.tolist() == [1, 1, 1]


def test_the_caller_supplies_missing_opening_costs():
    assert read_with({"opening_costs": None}, opening_cost=4).opening_costs.tolist() == [4, 4]


@pytest.mark.parametrize("seed", range(20))
def test_a_written_instance_reads_back_exactly(seed, tmp_path):
    written = awkward_instance(seed, scale=10.0 ** (seed - 10))
    path = tmp_path / ("out.json.gz" if seed % 2 else "out.json")
    write_instance(written, path)
    read = read_instance(path)
    for part in ("name", "opening_costs", "connection_costs", "arrivals", "k"):
        assert np.array_equal(getattr(read, part), getattr(written, part))


def test_an_unnamed_instance_takes_the_name_of_its_file(tmp_path):
    write_instance(Instance([1], [[2]]), tmp_path / "mine.json")
    assert read_instance(tmp_path / "mine.json").name == "mine"


def test_names_coordinates_and_site_distances_are_kept(tmp_path):
    names = ['Zürich "HB"', "東京"]
    written = from_coordinates([[8, 47], [139, 35]], [[0, 51]], 1, axes="lonlat", site_names=names)
    write_instance(written, tmp_path / "out.json")
    read = read_instance(tmp_path / "out.json")
    assert read.site_names == tuple(names)
    assert (read.geometry.spherical, read.geometry.places.tolist()) == (True, [[0, 51]])
    assert (read.metric.holds, read.metric.detail) == (True, written.metric.detail)
    assert np.array_equal(read.metric.site_distances, written.metric.site_distances)


def test_editing_the_costs_withdraws_the_claim_that_they_are_metric(tmp_path):
    path = tmp_path / "out.json"
    write_instance(from_coordinates([[0, 0], [1, 0]], [[0, 0], [2, 0]], 1), path)
    path.write_text(path.read_text().replace("[2.0, 1.0]", "[200.0, 1.0]"))
    assert not read_instance(path).metric.holds


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2, "novelty": 1}, "version is 2: .*newer release"),
        ({"arivals": [0]}, "did you mean 'arrivals'"),
        ({"connection_costs": None}, "has no 'connection_costs'"),
        ({"opening_costs": None}, "--opening-cost"),
        ({"opening_costs": [3, True]}, r"opening_costs\[1\] must be a number, not true"),
        ({"connection_costs": [[1, 2], [3]]}, r"connection_costs\[1\] has 1 numbers"),
        ({"connection_costs": [[1, 2], [3, "4"]]}, r"connection_costs\[1\]\[1\] must be a number"),
        ({"connection_costs": [[1, 2], [3, np.nan]]}, "client 1 to site 1 is NaN"),
        ({"connection_costs": []}, "no connection costs"),
        ({"k": 2}, "client 0 has k = 2"),
        ({"k": "2"}, "k must be"),
        ({"arrivals": [0, 2]}, "arrival 1 is at place 2"),
        ({"coordinates": {"sites": [[1], [2]], "places": [[1], [2]]}}, "pairs of numbers"),
        ({"metric": {"holds": True, "site_distances": [[0]]}}, "2 rows of 2"),
    ],
)
def test_bad_documents_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        read_with(changes)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'{\n"k": [1,', "line 2, column 9: invalid JSON: the file is truncated"),
        (b'{"k": 1, "k": 2}', "'k' appears twice"),
        (b"[1, 2]", "must be a JSON object"),
        (b"[" * 10**5, "nested too deeply"),
        (b'{\n"name": "Z\xfcrich"}', "line 2: byte 0xFC is not utf-8"),
    ],
    ids=range(5),
)
def test_bad_json_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        read_instance(Source("in.json", data))
