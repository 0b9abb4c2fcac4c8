from hypothesis import given
from hypothesis import strategies as st

from masp_cad.model.bitsets import bitset, members


@given(st.sets(st.integers(0, 3000)) | st.sets(st.integers(0, 3000), min_size=20))
def test_a_set_comes_back_in_rising_order(numbers):
    assert list(members(bitset(numbers))) == sorted(numbers)
