"""What needs no LibreOffice: the built file, the pipe, formula texts and the installer's advice."""

import ast
import io
import json
import os
import sys
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest
import xlsxwriter

from xl_crossover import cli
from xl_crossover.calc import installer, oxt
from xl_crossover.calc.extension import FACTS_FILE, PACKAGE_FOLDER, formula_text
from xl_crossover.calc.extension.bridge import Bridge, Failure
from xl_crossover.calc.extension.formula_text import OUR_PREFIX
from xl_crossover.errors import InputError
from xl_crossover.service.copy_for_excel import copy_for_excel
from xl_crossover.template.link import linked
from xl_crossover.udfs import DECLARATIONS

on_linux = pytest.mark.skipif(
    sys.platform != "linux", reason="the folders are laid out as on Linux"
)


def test_the_built_file_is_whole_and_bound_to_this_python(tmp_path):
    assert cli.main(["build-extension", str(tmp_path / "out.oxt")]) == 0
    package = zipfile.ZipFile(tmp_path / "out.oxt")
    for entry in ElementTree.fromstring(package.read("META-INF/manifest.xml")):
        (name,) = (value for key, value in entry.attrib.items() if key.endswith("full-path"))
        content = package.read(name)
        assert not name.endswith(".xcu") or len(ElementTree.fromstring(content))
    facts = json.loads(package.read(f"{PACKAGE_FOLDER}/{FACTS_FILE}"))
    assert facts["python"] == sys.executable and list(facts["functions"]) == list(DECLARATIONS)
    assert f"{PACKAGE_FOLDER}/{facts['template']}" in package.namelist()


def test_another_ending_is_refused(tmp_path):
    with pytest.raises(InputError, match="must end in .oxt"):
        oxt.build_extension(tmp_path / "out.zip")


def test_the_code_for_libreoffice_needs_only_python_3_8_and_uno():
    allowed = sys.stdlib_module_names | {"uno", "unohelper", "com", "org"}
    for name, source in oxt.contents(sys.executable).items():
        if name.startswith(PACKAGE_FOLDER) and name.endswith(".py"):
            for node in ast.walk(ast.parse(source, feature_version=(3, 8))):
                if isinstance(node, ast.Import):
                    assert {alias.name for alias in node.names} <= allowed, name
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    assert node.module.split(".")[0] in allowed, name


def test_the_pipe_carries_values_text_and_failures():
    bridge = Bridge(sys.executable)
    try:
        lead_times = [["Größe"], [2], [""], [4]]
        assert bridge.ask_one("formula", "SHORTFALL_MEAN", False, lead_times, 10) == 40
        with pytest.raises(Failure, match="service_level") as failure:
            bridge.ask("formula", "BASESTOCK_NB", False, 3, 10, 0)
        assert failure.value.error == "#NUM!"
    finally:
        bridge.close()


def test_a_python_that_is_gone_is_named(tmp_path):
    with pytest.raises(Failure, match="could not reach .*gone.*install --calc"):
        Bridge(str(tmp_path / "gone")).ask("finish")


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=[1]!sigma_n(A1)+[12]!SIGMA_N(2)", "=@SIGMA_N(A1)+@SIGMA_N(2)"),
        ("{=sigma_n(mean_sd(1;2))}", "{=@SIGMA_N(@MEAN_SD(1;2))}"),
        ("='C:\\a b\\xl-crossover.xlam'!sigma_n(1)", "=@SIGMA_N(1)"),
        ("=IF(A1~B1;'xl-crossover.xlam'#SIGMA_N(A1~ B1))", "=IF(A1~B1;@SIGMA_N(A1; B1))"),
        ("='a.xlam'#SIGMA_N((A1~B1)~ SUM(C1~D1)~ E1)", "=@SIGMA_N((A1~B1); SUM(C1~D1); E1)"),
        ("='a.xlam'#SIGMA_N(\"~)\"~ $'~'.A1~B1)", "=@SIGMA_N(\"~)\"; $'~'.A1;B1)"),
        ("='a.xlam'#OTHER(A1~B1)+@SIGMA_N(A1~B1)", None),
        ("=[1]!@SIGMA_N((A1~B1);2)", "=@SIGMA_N((A1~B1);2)"),
        ('="say ""sigma_n(1)"""&$\'sigma_n(\'.A1', None),
        ("=my_sigma_n(1)+sigma_n+@SIGMA_N(1)", None),
        ("=SIGMA_N(1)", None),  # a macro of the workbook's own
    ],
)
def test_only_unknown_calls_of_ours_are_respelled(formula, expected):
    formula, expected = (text.replace("@", OUR_PREFIX) for text in (formula, expected or formula))
    assert formula_text.with_our_functions(formula, map(str.lower, DECLARATIONS)) == expected


def test_arguments_are_split_outside_texts_arrays_and_brackets():
    call = formula_text.sole_call("""F("a;b)"; {1;2|3;4};;G(1;2);$'x;y'.A1)""")
    assert call == ("F", ['"a;b)"', "{1;2|3;4}", "", "G(1;2)", "$'x;y'.A1"])
    assert formula_text.sole_call("F(1)+F(2)") is None


def saved_by_calc(path, prefix):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write_formula("A1", f'={prefix}SIGMA_N({prefix}FILLED(C:C))&"SIGMA_N("')
        sheet.write_array_formula("A2:B5", f"{{={prefix}OUTSTANDING_DIST(3)}}")
        sheet.write_string("D1", f"{prefix}SIGMA_N(1)")
        book.define_name("Spread", f"={prefix}SIGMA_N(3)")
    path.write_bytes(buffer.getvalue())
    return path


@pytest.mark.parametrize(("prefix", "other_links"), [(OUR_PREFIX, 0), ("", 0), (OUR_PREFIX, 1)])
def test_a_copy_for_excel_calls_the_addin(tmp_path, prefix, other_links):
    export = saved_by_calc(tmp_path / "export.xlsx", prefix)
    if other_links:
        export.write_bytes(linked(export.read_bytes(), [], tmp_path / "prices.xlsx"))
    taken = tmp_path / "mine for Excel.xlsx"
    taken.write_text("a colleague's changes")
    copy = copy_for_excel(str(export), OUR_PREFIX, str(tmp_path / "mine.ods"))
    assert copy.endswith("mine for Excel 2.xlsx") and taken.read_text() == "a colleague's changes"

    book, link = openpyxl.load_workbook(copy), f"[{other_links + 1}]!"
    assert book._external_links[other_links].file_link.Target == "xl-crossover.xlam"
    assert book.active["A1"].value == f'={link}SIGMA_N((C:C))&"SIGMA_N("'
    assert book.active["A2"].value.text == f"={link}OUTSTANDING_DIST(3)"
    assert book.active["D1"].value == f"{prefix}SIGMA_N(1)"
    assert book.defined_names["Spread"].value == f"{link}SIGMA_N(3)"
    assert b'<c r="A2" cm="1">' in zipfile.ZipFile(copy).read("xl/worksheets/sheet1.xml")


@pytest.fixture
def program_folder(tmp_path, monkeypatch):
    """An empty one, on a computer with no other LibreOffice."""
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    monkeypatch.setattr(installer, "_usual_folders", list)
    monkeypatch.setattr(installer, "_SANDBOXED_COPIES", [tmp_path / "a flatpak"])
    return tmp_path


@on_linux
@pytest.mark.parametrize(
    ("present", "advice"),
    [
        ([], "was not found.*libreoffice.org"),
        (["a flatpak"], "Snap or Flatpak"),
        (["soffice", "unopkg", "libsclo.so"], "lacks its Python bridge .python3-uno"),
        (["soffice", "unopkg", "libpythonloaderlo.so"], "lacks Calc"),
    ],
)
def test_what_is_missing_is_named_with_its_cure(program_folder, present, advice):
    for name in present:
        (program_folder / name).touch(0o755)
    with pytest.raises(InputError, match=f"{advice}.*'xl-crossover plan' works"):
        installer.install()
    assert installer.doctor()[0] is False


@on_linux
def test_root_is_told_to_be_a_user(program_folder, monkeypatch):
    for name in ("soffice", "unopkg"):
        (program_folder / name).touch(0o755)
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    with pytest.raises(InputError, match="without sudo"):
        installer.install()
