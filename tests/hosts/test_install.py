import sys
from dataclasses import replace

import pytest

from georisk_xl.cli import main
from georisk_xl.hosts import doctor
from georisk_xl.hosts.excel import install
from georisk_xl.hosts.excel.build import binding_of, build_add_in
from georisk_xl.hosts.libreoffice import install as libreoffice


@pytest.fixture
def start_up(tmp_path, monkeypatch):
    """Excel's start-up folder, on a machine with no LibreOffice."""
    folder = tmp_path / "Zoë's files" / "XLSTART"
    monkeypatch.setattr(install, "installed_files", lambda: [folder / "GeoRisk.xlam"])
    monkeypatch.setattr(libreoffice, "unopkg", lambda: None)
    return folder


def test_to_only_writes_the_add_ins(start_up, tmp_path):
    assert [main(["install", "--to", str(tmp_path / "é a"), *flag]) for flag in ([], ["--libreoffice"])] == [
        0,
        0,
    ]
    assert {"GeoRisk.oxt", "GeoRisk.xlam"} <= {file.name for file in (tmp_path / "é a").iterdir()}
    assert not start_up.exists()


def test_uninstall_undoes_just_the_install(start_up):
    assert main(["install"]) == 0
    assert binding_of(start_up / "GeoRisk.xlam").python.startswith(sys.prefix)
    (start_up / "Personal.xlsb").touch()
    assert main(["uninstall"]) == 0
    assert [file.name for file in start_up.iterdir()] == ["Personal.xlsb"]


def test_anothers_file_of_our_name_is_left_alone(start_up):
    start_up.mkdir(parents=True)
    (start_up / "GeoRisk.xlam").write_text("theirs")
    assert [main(["install"]), main(["uninstall"])] == [2, 0]
    assert (start_up / "GeoRisk.xlam").read_text() == "theirs"


@pytest.mark.skipif(sys.platform == "win32", reason="there the doctor also looks for Excel itself")
def test_the_doctor_notices_absence_and_drift(start_up, capsys):
    assert [main(["doctor"]), main(["install"]), main(["doctor"])] == [1, 0, 0]
    build_add_in(start_up / "GeoRisk.xlam", replace(install.this_binding(), xlwings="0.30.0"))
    assert main(["doctor"]) == 1
    printed = capsys.readouterr().out
    assert "It is not installed. Run georisk-xl install." in printed
    assert "It was built for xlwings 0.30.0." in printed


def test_the_doctor_knows_why_the_com_server_fails(tmp_path):
    def problems(python, excel):
        return " ".join(problem for _, problem in doctor.windows_findings(python, tmp_path, "0.37.8", excel))

    assert "xlwings64-0.37.8.dll is missing" in problems("C:\\py.exe", "C:\\EXCEL.EXE")
    (tmp_path / "xlwings64-0.37.8.dll").touch()
    assert problems("C:\\Zoë A\\py.exe", "C:\\EXCEL.EXE").strip() == ""
    assert "Install Office from" in problems("C:\\py.exe", "C:\\Program Files\\WindowsApps\\EXCEL.EXE")
    assert "python.org" in problems("C:\\WindowsApps\\py.exe", "C:\\EXCEL.EXE")
