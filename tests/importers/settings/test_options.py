import numpy as np
import pytest

from masp_cad.importers.settings import merge_options, read_options
from masp_cad.model.errors import InputError
from masp_cad.model.line import Options


def test_flags_are_read_as_people_type_them():
    given = {"takt": "12,5", "objective": "CYCLE", "seed": "0", "stations": np.int64(3)}
    assert read_options(given) == Options(stations=3, takt=12.5, objective="cycle", seed=0)


@pytest.mark.parametrize(
    ("key", "value"),
    [("stations", 0), ("takt", "inf"), ("time_limit", -1), ("seed", -1), ("workers", "many")],
)
def test_a_bad_value_names_its_flag(key, value):
    with pytest.raises(InputError, match=f"^--{key.replace('_', '-')}: "):
        read_options({key: value})


def test_a_count_and_a_takt_displace_each_other():
    assert merge_options(Options(takt=9, seed=4), Options(stations=2)) == Options(2, seed=4)
    assert merge_options(Options(stations=2), Options(takt=9)) == Options(takt=9)
    assert merge_options(Options(2, 9, seed=4), Options(seed=0)) == Options(2, 9, seed=0)
