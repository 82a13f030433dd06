import pytest

from proofs_check.atomic import replacing, write_text


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    def fail_halfway():
        with replacing(tmp_path / "out.txt") as scratch:
            scratch.write_text("half")
            raise OSError("disk full")

    write_text(tmp_path / "out.txt", "old")
    with pytest.raises(OSError, match="disk full"):
        fail_halfway()
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("out.txt", "old")]


def test_a_file_name_in_no_encoding_can_be_quoted(tmp_path):
    write_text(tmp_path / "out.txt", b"gr\xf6\xdfe.csv".decode(errors="surrogateescape"))
    assert (tmp_path / "out.txt").read_text() == r"gr\udcf6\udcdfe.csv"
