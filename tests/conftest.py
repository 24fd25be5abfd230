import os
import sys

import pytest
from hypothesis import settings

from georisk_xl.hosts.excel.install import install
from tests.excel_stand_in import Excel
from tests.office import Office, uno_python

collect_ignore = [] if sys.platform == "win32" else ["windows"]  # python tasks.py test --wine runs these
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _private_runs(tmp_path, monkeypatch):
    monkeypatch.setenv("GEORISK_XL_RUNS", str(tmp_path / "cache" / "runs"))


@pytest.fixture(scope="session")
def add_in(tmp_path_factory):
    return install(tmp_path_factory.mktemp("add-in"))[0]


@pytest.fixture
def excel(add_in):
    return Excel(add_in)


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    """A real LibreOffice, with the extension installed by our own command."""
    if uno_python() is None:
        assert not os.environ.get("GEORISK_XL_NEEDS_LIBREOFFICE"), "CI must not skip LibreOffice"
        pytest.skip("LibreOffice with its Python (UNO) is not installed")
    office = Office(tmp_path_factory.mktemp("office"))
    yield office
    office.quit()
