from contextlib import closing
from unittest import mock

from hypothesis import given
from hypothesis import strategies as st

from bearingwatch.importers import spool

KEYS = st.tuples(st.integers(0, 9).map(float), st.sampled_from("ab"), st.sampled_from(["", "x"]))
VALUES = st.dictionaries(st.sampled_from(["speed_rpm", "power_kw"]), st.sampled_from([1.0, 2.0]), min_size=1)


def spooled(entries, run, page):
    with mock.patch.multiple(spool, _RUN_ENTRIES=run, _PAGE_ENTRIES=page), closing(spool.Spool()) as sorter:
        for entry in entries:
            sorter.add([entry])
        sorter.flush()
        return list(sorter.readings()), sorter.spans


@given(st.lists(st.tuples(KEYS, VALUES), min_size=20, max_size=60), st.integers(1, 9), st.integers(1, 4))
def test_any_order_and_paging_give_the_same_readings_with_every_value(entries, run, page):
    readings, spans = spooled(entries, run, page)
    assert (readings, spans) == spooled(entries[::-1], 1000, 1000)
    keys = [(each.time_s, each.bearing, each.axis) for each in readings]
    assert keys == sorted(keys)
    assert {
        (key, name, value)
        for key, each in zip(keys, readings, strict=True)
        for name in ("speed_rpm", "power_kw")
        if (value := getattr(each, name))
    } == {(key, *item) for key, values in entries for item in values.items()}
    for bearing, span in spans.items():
        times_s = [key[0] for key in keys if key[1] == bearing]
        assert span == (times_s[0], times_s[-1])
