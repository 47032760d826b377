import contextlib
import copy
import json
import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import prip_core
from prip_core import InputError, Options, read_case, read_plan, replay, write_case, write_plan
from prip_core.model import limits
from prip_core.model.errors import StorageError
from prip_core.model.files import case_json, parse_case, parse_plan, plan_json
from prip_core.model.storage import write_files
from tests.support import FIXTURES, fixture, tiny_case, tiny_data


def changed(data, path, value):
    data = copy.deepcopy(data)
    inner = data
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = value
    return data


def refusal(data):
    with pytest.raises(InputError) as caught:
        parse_case(data if isinstance(data, bytes) else json.dumps(data).encode(), "case.json")
    return str(caught.value)


def test_the_public_api_is_whole():
    assert all(callable(getattr(prip_core, name)) for name in prip_core.__all__)


def test_files_come_back_equal(tmp_path):
    case, plan = fixture("small-guarded")
    plan = plan.model_copy(update={"options": Options(omega=None, lambda_=2)})
    write_case(case, tmp_path / "case.json")
    write_plan(plan, tmp_path / "plan.json")
    assert read_case(tmp_path / "case.json") == case
    assert read_plan(tmp_path / "plan.json") == plan
    assert json.loads(plan_json(plan))["options"] == {"omega": None, "lambda": 2}


def test_a_written_case_spells_out_its_limits():
    written = json.loads(case_json(tiny_case()))
    assert written["waste"] == {"cost": 3, "limit": None}
    assert written["fleet"]["cost_per_route"] == 0


def test_version_1_files_with_every_field_open_whole():
    case, plan = read_case(FIXTURES / "version1.case.json"), read_plan(FIXTURES / "version1.plan.json")
    assert replay(case, plan).valid
    assert json.loads(case_json(case)) == json.loads((FIXTURES / "version1.case.json").read_bytes())
    assert json.loads(plan_json(plan)) == json.loads((FIXTURES / "version1.plan.json").read_bytes())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_json_in_any_unicode_encoding(encoding):
    assert parse_case(json.dumps(tiny_data()).encode(encoding), "case.json") == tiny_case()


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (("waste", "cost"), float("nan"), "waste.cost: should be a finite number"),
        (("distances_km", 1, 2), float("inf"), "distances_km[1][2]"),
        (("hospitals", 1, "capacity"), -1, "hospitals[1] (B).capacity"),
        (("hospitals", 1, "capacity"), True, "should be a number"),
        (("hospitals", 0, "stock"), [0, 1.5], "whole number"),
        (("hospitals", 0, "stock"), [9, 0], "don't fit its capacity"),
        (("hospitals", 0, "must_visit"), [3], "past the last day"),
        (("hospitals", 0, "reserv"), 3, "Did you mean reserve?"),
        (("hospitals", 0, "name"), "\ud800", "name"),
        (("hospitals", 1, "id"), "A", "duplicate id 'A'"),
        (("scenarios", 0, "probability"), 0.4, "0.9. Make them sum to 1"),
        (("scenarios", 0, "demand", "A"), [1], "scenarios[0] (low).demand.A: has 1 entries"),
        (("center", "min_production"), [11, 0], "above max_production"),
        (("distances_km",), None, "center: has no lat or lon"),
        (("format",), "prip-case/2", "'prip-case/2'"),
        (("days",), limits.DAYS + 1, "limit of 60"),
        (("shelf_life",), 10**30, "limit of 42"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(path, value, words):
    message = refusal(changed(tiny_data(), path, value))
    assert message.startswith("case.json: ")
    assert words in message


def test_all_faults_are_reported_together():
    data = changed(changed(tiny_data(), ("fleet", "vans"), "two"), ("scenarios", 1, "probability"), 0.1)
    message = refusal(changed(data, ("center", "stock"), [1]))
    assert all(words in message for words in ("3 problems", "fleet.vans", "sum to 1", "center.stock"))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "not valid JSON"),
        (b'{\n"days": 2,,}', "line 2"),
        (b'{"days": 1, "days": 2}', "duplicate field 'days'"),
        (b"[" * 100_000, "nesting limit"),
        (b'{"name": "\xe9"}', "UTF-8"),
        (b'{"days": ' + b"9" * 5000 + b"}", "digits"),
        (b"[]", "should be an object"),
        (b"{}", "format: is missing"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_case_file_is_refused(content, words):
    assert words in refusal(content)


def test_sizes_that_are_fine_alone_can_be_too_much_together():
    data = tiny_data() | {"days": 60, "shelf_life": 42, "hospitals": [{}] * 400}
    assert "size of the LP" in refusal(data)


def places(data, path=()):
    entries = data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()
    for key, value in entries:
        yield (*path, key)
        yield from places(value, (*path, key))


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4) | st.integers(0, 4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=4,
)
CASE, PLAN = (json.loads((FIXTURES / f"version1.{kind}.json").read_bytes()) for kind in ("case", "plan"))


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(list(places({"case": CASE, "plan": PLAN}))), JUNK)
def test_a_damaged_case_or_plan_replays_or_is_refused(path, junk):
    files = changed({"case": CASE, "plan": PLAN}, path, junk)
    with contextlib.suppress(InputError):
        case = parse_case(json.dumps(files["case"]).encode(), "case")
        assert replay(case, parse_plan(json.dumps(files["plan"]).encode(), "plan")).objective >= 0


def test_a_failed_write_leaves_every_earlier_file_whole(tmp_path, monkeypatch):
    first, second = tmp_path / "first", tmp_path / "second"
    first.write_text("earlier")
    flushed = []

    def fill_disk(descriptor):
        flushed.append(descriptor)
        if len(flushed) == 2:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fill_disk)
    with pytest.raises(StorageError, match=r"second.*No space left"):
        write_files({first: b"new", second: b"new"})
    assert first.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [first]
