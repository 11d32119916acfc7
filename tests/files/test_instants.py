from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from bearingwatch.errors import InputError
from bearingwatch.files.options import TableOptions
from bearingwatch.files.tables import read_table
from bearingwatch.files.tables.instants import Instants
from tests.support.files import write


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M:%S", "%d.%m.%Y %H:%M"])
@pytest.mark.parametrize(
    ("zone", "day"),
    [
        ("Europe/Berlin", "2025-03-30"),
        ("Europe/Berlin", "2025-10-26"),
        ("America/Santiago", "2025-04-05"),  # these two change at midnight
        ("America/Santiago", "2025-09-07"),
        ("Australia/Lord_Howe", "2025-04-06"),  # by half an hour
    ],
)
def test_local_times_around_a_clock_change_are_right_or_left_out(tmp_path, zone, day, form):
    zone = ZoneInfo(zone)
    moments = [datetime.fromisoformat(day) + timedelta(minutes=15 * step) for step in range(-96, 192)]
    path = write(tmp_path, "time;value\n" + "".join(f"{moment:{form}};1\n" * 2 for moment in moments))
    table = read_table(path, options=TableOptions(repeated_hour="skip"))
    instants, left_out = Instants(table, table.columns[0], zone), 0
    for position, row in enumerate(table.rows()):
        either = {moments[position // 2].replace(tzinfo=zone, fold=fold).timestamp() for fold in (0, 1)}
        if len(either) == 1:
            assert instants.seconds(row) == either.pop()
        else:
            left_out += 1
            with pytest.raises(InputError, match="as the clocks go"):
                instants.seconds(row)
    assert left_out in (4, 8)
