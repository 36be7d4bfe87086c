import pytest

from tests.reading.helpers import write


@pytest.fixture
def csv(tmp_path):
    """Writes its arguments as the lines of a file."""
    return lambda *lines, name="log.csv": write(tmp_path, "\n".join(lines) + "\n", name)
