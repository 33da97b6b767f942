import pytest
import varvedb


@pytest.fixture
def db(tmp_path):
    """The database that the `varve` fixture's command finds too."""
    with varvedb.create(tmp_path / ".varve") as database:
        yield database
