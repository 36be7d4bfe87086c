from tests.surface import names


def test_no_public_name_has_gone_and_every_new_one_is_pinned():
    current, pinned = names.current(), names.pinned()
    assert sorted(pinned - current) == [], "these are kept for good"
    assert sorted(current - pinned) == [], "if they are meant to stay: python -m tests.surface.names"
