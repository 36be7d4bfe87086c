import pytest

from tests.job.running import PUMPS, REGISTER


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, holding the small log and its register."""
    (tmp_path / "pumps.csv").write_text(PUMPS)
    (tmp_path / "assets.csv").write_text(REGISTER)
    monkeypatch.chdir(tmp_path)
    return tmp_path
