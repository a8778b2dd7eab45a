import pytest


@pytest.fixture(autouse=True)
def _in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def small():
    return {
        "seeds": 1,
        "protocols": ["chra"],
        "network": {"nodes": 10, "area": "700 x 300 m"},
        "mobility": {"speed": "5-20 m/s"},
        "traffic": {"flows": 2},
        "time": {"warm_up": 8, "traffic": 8, "drain": 1},
    }
