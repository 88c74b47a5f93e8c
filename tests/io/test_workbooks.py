import io
import zipfile
from datetime import date, datetime, timedelta

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.io.plant import DUE, ON_CALENDAR, assert_plant, assert_refused, load, rows


def xlsx(edit=lambda sheet: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(name)
        for row in table:
            sheet.append(row)
    edit(sheet)
    book.save(content := io.BytesIO())
    return content.getvalue()


def repacked(content, part, change):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(out := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return out.getvalue()


def ods(more_rows="", table=None):
    header, *body = table or rows()
    frame = pd.DataFrame(body, columns=header)
    frame.to_excel(content := io.BytesIO(), engine="odf", index=False)
    end = b"</table:table>"
    return repacked(
        content.getvalue(), "content.xml", lambda xml: xml.replace(end, more_rows.encode() + end)
    )


def ods_row(cell, rows=1, columns=1):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}" {cell}/></table:table-row>'
    )


@pytest.mark.parametrize("pattern", ["[h]:mm", "h:mm"])
@pytest.mark.parametrize("is_from_mac", [False, True])
def test_real_durations_and_dates(pattern, is_from_mac):
    def edit(sheet):
        if is_from_mac:
            sheet.parent.epoch = CALENDAR_MAC_1904
        for row in sheet["B2:D6"]:
            for cell in row:
                cell.number_format = pattern

    table = rows(lambda hours: hours / 24, lambda hours: date(2027, 3, 10) + timedelta(hours=hours))
    assert_plant(xlsx(edit, Orders=table), start="2027-03-11")


def test_midnight_among_other_times_is_midnight():
    table = rows(due=lambda hours: datetime(2027, 3, 11) + timedelta(hours=hours))
    table[1][4] += timedelta(hours=6)
    table[2][4] = date(2027, 3, 11)
    assert_plant(xlsx(Orders=table), warns="end of their day", due=[54, *DUE[1:]], **ON_CALENDAR)


def test_choice_of_sheet():
    notes, rates = [["Read this first."]], [["Customer", "Discount"], ["Yard", 5]]
    assert assert_plant(xlsx(Notes=notes, Rates=rates, Orders=rows())).notes[0] == "Sheet: Orders"
    assert_plant(
        xlsx(lambda sheet: setattr(sheet, "sheet_state", "hidden"), New=rows(), Old=rows()[:3])
    )
    two = xlsx(March=rows()[:3], April=rows())
    assert_refused(two, "'March'", "'April'", "--sheet")
    assert_plant(two, sheet="april")
    assert_plant(two, sheet=2)
    assert_refused(two, "'May'", "'March'", sheet="May")
    assert_refused(xlsx(Notes=notes), "no table")


@pytest.mark.parametrize(
    ("cell", "word"), [("#DIV/0!", "#DIV/0!"), ("=B2*2", "formula"), (True, "True")]
)
def test_cells_without_a_number_are_not_taken_as_empty(cell, word):
    table = rows()
    table[3][2] = cell
    assert_refused(xlsx(Orders=table), "row 4", "Gear blank", "Cast", word)


def test_numbers_as_names():
    assert load(xlsx(Orders=[["job", "Mill", "due"], [4711, 1, 2]]))[0].job_names == ("4711",)


def test_a_far_cell_is_named_and_not_allocated_for():
    def far(sheet):
        sheet["XFD1048576"] = "x"

    assert_refused(xlsx(far, Orders=rows()), "1048576", "XFD")
    assert_plant(xlsx(far, Orders=rows(), Scratch=[["a"]]), warns="'Scratch'")
    assert_plant(
        xlsx(lambda sheet: setattr(sheet["XFD1048576"], "number_format", "0.0"), Orders=rows())
    )


def test_a_workbook_that_unpacks_to_too_much():
    content = io.BytesIO(xlsx(Orders=rows()))
    with (
        zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/media/large.bin", "w") as part,
    ):
        for _ in range(257):
            part.write(bytes(2**20))
    assert_refused(content.getvalue(), "unpacks", "256 MB")


def test_damaged_and_other_archives():
    content = xlsx(Orders=rows())
    assert_refused(content[: len(content) // 2], "damaged")
    with zipfile.ZipFile(other := io.BytesIO(), "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    assert_refused(other.getvalue(), "no .xlsx or .ods")


def test_opendocument():
    assert_plant(ods())
    assert_plant(ods(ods_row("", rows=1_048_000, columns=16_384)))
    number = 'office:value-type="float" office:value="1"'
    assert_refused(ods(ods_row(number, rows=1_000_000, columns=1000)), "limit")
    failed = 'office:value-type="string" office:string-value="" calcext:value-type="error"'
    name = '<table:table-cell office:value-type="string" office:string-value="Lid"/>'
    row = ods_row(failed, columns=3).replace("><", f">{name}<", 1)
    assert_refused(ods(row), "row 7", "Lid", "#ERROR")


@pytest.mark.parametrize("result", [0, 5])
def test_formulas_that_xlsxwriter_did_not_compute(result):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate(rows()):
            sheet.write_row(at, 0, row)
        sheet.write_formula("B2", "=2+3", None, result)
    if result:
        assert_plant(content.getvalue())
    else:
        assert_refused(content.getvalue(), "Pump housing", "Melt", "formula")


def xls(**sheets):
    book = xlwt.Workbook()
    formats = {date: "DD.MM.YYYY", timedelta: "[h]:mm"}
    for name, table in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(table):
            for column, cell in enumerate(row):
                style = xlwt.easyxf(num_format_str=formats.get(type(cell), "General"))
                value = cell / timedelta(days=1) if isinstance(cell, timedelta) else cell
                sheet.write(number, column, value, style)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_far_cells_in_an_old_workbook_are_not_loaded():
    book = xlwt.Workbook()
    for name in "AB":
        book.add_sheet(name).write(65_535, 255, "x")
    book.save(content := io.BytesIO())
    assert_refused(content.getvalue(), "together", "limit")


def test_old_excel_files():
    assert_plant(xls(Notes=[["Read this first."]], Orders=[["Week 10"], [], *rows()]))
    table = rows(
        lambda hours: timedelta(hours=hours),
        lambda hours: date(2027, 3, 10) + timedelta(hours=hours),
    )
    assert_plant(xls(Orders=table), start="2027-03-11")
    table[3][2] = "tbd"
    assert_refused(xls(Orders=table), "row 4", "Gear blank", "tbd", start="2027-03-11")
    assert_refused(xls(Orders=rows())[:2000], "damaged")
