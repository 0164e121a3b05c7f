import pytest

from betaform.keeping import Memo
from betaform.progress import unwatched


@pytest.mark.parametrize(("most", "expected"), [(1, "c"), (2, "ac"), (3, "abc")])
def test_a_memo_keeps_what_was_used_last(most, expected):
    memo = Memo(most)
    for key in "abac":
        assert memo.get(key, key.upper, unwatched) == key.upper()
    assert "".join(key for key in "abc" if key in memo) == expected
