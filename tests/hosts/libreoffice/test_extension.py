"""The extension in a real LibreOffice."""

import openpyxl
import psutil
import pytest

from georisk_xl import run_workbook
from georisk_xl.cli import main
from georisk_xl.functions.catalogue import CATALOGUE
from georisk_xl.hosts.demo import write_inputs
from tests.books import R_AND_S, analysis_sheet, call, near, saved, stored, template, workbook
from tests.hosts.calls import TABLES, arguments, as_typed
from tests.office import converted
from tests.site_files import AGS, written


def test_the_footing_template_recalculates_as_headless(office, tmp_path):
    path = template("footing", tmp_path)
    office.open(path)
    office.type("Footing!C13", 650)
    headless = run_workbook(path, overrides={"load": 650}).cells
    assert office.values("Footing!L6") == [[near(headless["Footing!L6"], 1e-9)]]
    assert office.values("Footing!L6") == [[near(3.467, 1e-3)]]
    assert office.values("Workings!G5:H65") == [near(row, 1e-9) for row in headless["Workings!G5"]]


def test_each_function_can_be_typed(office, tmp_path):
    office.open(saved(workbook(S=TABLES), tmp_path))
    for name in CATALOGUE:
        office.type("S!K1", "=" + as_typed(name, "{}", ";"))
        expected = call(name, *arguments(name))
        assert office.values("S!K1") == [[expected[0][0] if isinstance(expected, list) else expected]], name


@pytest.mark.parametrize(
    ("formula", "shown"),
    [
        ('=GR_BETA("R-T";A1:C3)', "#VALUE!"),
        ('=GR_BETA("R^2+1";A1:C3)', "#NUM!"),
        ('=ROUND(GR_EQNORMAL(7;"normal";5;1;Z1;Z2);6)', "5"),
        ('=GR_BETA("R-S";E1:G3)', "#VALUE!"),
        ('=ROUND(GR_BETA("R-S";A:C;Z1;Z2);6)', "2"),
    ],
)
def test_errors_are_real_and_empty_cells_are_left_out(office, tmp_path, formula, shown):
    office.open(saved(workbook(S={"A1": R_AND_S, "E1": [*R_AND_S[:2], ["S", 5, "=NA()"]]}), tmp_path))
    office.type("S!K1", formula)
    assert office.shown("S!K1") == shown


def test_editing_any_cell_of_a_chain_updates_beta(office, tmp_path):
    cells = {"A1": R_AND_S, "E1": "='My calc'!A1-B3", "E2": "=GR_BETA(E1,A1:C3)"}
    office.open(saved(workbook(S=cells, **{"My calc": {"A1": "=IF(A2>0,S!B2*A2,0)", "A2": 1}}), tmp_path))
    betas = [office.values("S!E2")[0][0]]
    for place, entry in (
        ("My calc!A2", 2),
        ("My calc!A1", "=$S.B2/2+5"),
    ):  # the last leaves g at the means as it began
        office.type(place, entry)
        betas += office.values("S!E2")[0]
    assert betas == near([2, 15 / 18.25**0.5, 5 / 3.25**0.5], 1e-6)


def test_two_models_that_cannot_be_told_apart_are_refused(office, tmp_path):
    office.open(
        saved(
            workbook(
                S={"A1": R_AND_S, "E1": [["=B2-5", "=10-B3"], ["=GR_BETA(E1,A1:C3)", "=GR_BETA(F1,A1:C3)"]]}
            ),
            tmp_path,
        )
    )
    assert office.shown("S!F2") == "#VALUE!"
    office.type("S!F1", "=11-B3")
    office.recalculate()
    assert office.values("S!E2:F2") == [near([2.5, 4], 1e-6)]


@pytest.mark.parametrize("spelling", ["GR_BETA", "_xludf.GR_BETA", "[1]!GR_BETA", "GEORISK.FUNCTIONS.BETA"])
def test_each_hosts_spelling_calculates_and_travels_on(office, tmp_path, spelling):
    book = workbook(S={"A1": R_AND_S, "E1": f'={spelling}("R-S",A1:C3)'})
    if spelling.startswith("["):
        link = openpyxl.workbook.external_link.external.ExternalLink(
            openpyxl.workbook.external_link.external.ExternalBook(id="rId1")
        )
        link.file_link = openpyxl.packaging.relationship.Relationship(
            type="externalLinkPath",
            Target="file:///C:/Users/Ann/GeoRisk.xlam",
            TargetMode="External",
            Id="rId1",
        )
        book._external_links.append(link)
    office.open(saved(book, tmp_path))
    assert office.values("S!E1") == [[near(2, 1e-6)]]
    office.save(tmp_path / "calc.xlsx")
    found = run_workbook(tmp_path / "calc.xlsx", overrides={"R": 12.5})
    assert found.cells == {"S!E1": near(3, 1e-6)}
    assert openpyxl.load_workbook(found.output)["S"]["E1"].value == '=GR_BETA("R-S",A1:C3)'


def test_the_menu_runs_subset_simulation(office, tmp_path):
    office.open(template("subset", tmp_path))
    office.choose("Subset simulation", "Subset!A1")
    assert office.wait_for("Subset results!A3")
    assert {"The levels", "Sobol indices", "Fragility curve"} <= set(office.charts("Subset results"))
    assert office.shown("Subset results!A3") == "The inputs are as they were at this run."
    office.type("Subset!C8", 21)
    assert "have changed" in office.shown("Subset results!A3")
    family = psutil.Process(office.process.pid).children(recursive=True)
    assert any("georisk_xl.hosts.libreoffice.engine" in process.cmdline() for process in family)
    assert [port for process in family for port in process.net_connections("inet")] == []


def test_stop_then_insert_then_run(office, tmp_path):
    office.open(saved(workbook(S=analysis_sheet("R-S", R_AND_S, method="MC", samples=2e9), T={}), tmp_path))
    office.choose("Monte Carlo", "S!A1")
    office.choose("Stop", "S!A1")
    office.choose("Insert variables table", "T!B2")
    assert office.wait_for("T!B2")
    for _ in range(30):  # until the stopped run has ended
        office.choose("FORM", "T!A1")
        if office.wait_for("T results!B7", 2):
            break
    assert office.values("T results!B7") == [[near(3.237, 1e-3)]]
    assert "S results" not in office.sheets()


def test_a_conversion_calculates_cells_that_have_no_stored_value(office, tmp_path):
    path = saved(workbook(S={"A1": R_AND_S, "E1": '=ROUND(GR_BETA("R-S",A1:C3),6)'}), tmp_path)
    assert converted(path, tmp_path).splitlines()[0].endswith(",2")


def test_the_menu_imports_a_site_file(office, tmp_path):
    path = written(tmp_path, "a site.ags", AGS)
    office.open(saved(workbook(S={"A1": 1}), tmp_path))
    office.import_site(path.as_uri())
    office.type("Site!B7", 1.5)
    main(["import", str(path), "-o", str(tmp_path / "out.xlsx")])
    headless = run_workbook(tmp_path / "out.xlsx", overrides={"from_depth": 1.5}).cells
    assert office.values("Site!C32") == [[near(headless["Site!C32"], 1e-6)]]


def test_a_changed_test_moves_a_projects_schedule_and_its_report(office, tmp_path):
    files = write_inputs(tmp_path)
    office.open(saved(workbook(S={"A1": 1}), tmp_path))
    office.import_site(" ".join(path.as_uri() for path in files), "Project...")
    before = office.values("Schedule!H8:I22")
    office.type("Tests!E2", 3)
    main(["project", *map(str, files), "-o", str(tmp_path / "job.xlsx")])
    headless = stored(run_workbook(tmp_path / "job.xlsx", overrides={"Tests!E2": 3}).output, "Schedule")
    assert (
        before
        != office.values("Schedule!H8:I22")
        == [[near(cell.value, 1e-6) for cell in row] for row in headless["H8:I22"]]
    )
