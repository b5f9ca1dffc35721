"""Where the cross toolchain looks for an old Debian. Nothing is fetched."""

from unittest import mock

import cross
import pytest


def test_the_archive_is_tried_only_after_the_mirror(tmp_path):
    with mock.patch("subprocess.call", side_effect=[0, 1, 0, 1, 1]) as debootstrap:
        for _ in ("from the mirror", "from the archive"):
            cross._download("amd64", tmp_path)
        with pytest.raises(SystemExit, match="nor in its archive"):
            cross._download("amd64", tmp_path)
    names_a_source = [call.args[0][-1] != str(tmp_path) for call in debootstrap.call_args_list]
    assert names_a_source == [False, False, True, False, True]
