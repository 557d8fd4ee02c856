"""Workbooks, and the options for reading files on the command line and in experiments."""

import datetime
import json
import struct
import zipfile

import openpyxl
import pytest

PARTS = [["Job", "Saw", "Drill"], ["Gear", 5, 8.125], ["Shaft", 7, 3], ["Hub", 9, 4]]
TIMES = [row[1:] for row in PARTS[1:]]
SHEET = "xl/worksheets/sheet1.xml"


def save(flowlab, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(flowlab.folder / "plant.xlsx")


def replace_sheet(flowlab, pieces):
    path = flowlab.folder / "plant.xlsx"
    with zipfile.ZipFile(path) as book:
        others = {name: book.read(name) for name in book.namelist() if name != SHEET}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name, content in others.items():
            book.writestr(name, content)
        with book.open(SHEET, "w") as sheet:
            for piece in pieces:
                sheet.write(piece)


def state_size(flowlab, size):
    """Of the last file in the archive, in its directory and in its own header."""
    path = flowlab.folder / "plant.xlsx"
    content = bytearray(path.read_bytes())
    entry = content.rindex(b"PK\x01\x02")
    struct.pack_into("<I", content, entry + 24, size)
    struct.pack_into("<I", content, struct.unpack_from("<I", content, entry + 42)[0] + 22, size)
    path.write_bytes(content)


def read(flowlab, *words):
    done = flowlab("instance", *words)
    return json.loads(done.stdout), done.stderr


def refusal(flowlab, name="plant.xlsx"):
    return flowlab("instance", name, status=2).stderr


def test_a_sheet_is_read_as_its_table(flowlab):
    rows = [row + [due] for row, due in zip(PARTS, ["Due date", 30, 20.5, 40])]
    save(flowlab, Empty=[], Week=[["Our plant"], [], *[[None, *row] for row in rows]])
    instance, warnings = read(flowlab, "plant.xlsx")
    assert (instance["name"], instance["processing"], warnings) == ("plant", TIMES, "")
    assert instance["job_labels"] == ["Gear", "Shaft", "Hub"]
    assert instance["due_dates"] == [30, 20.5, 40]


def test_each_sheet_is_an_instance_or_is_named_in_a_warning(flowlab):
    save(flowlab, About=[["Version", 17]], May=PARTS, June=PARTS[:3])
    assert "holds 2 instances, May to June" in refusal(flowlab)
    instance, warnings = read(flowlab, "plant.xlsx:june")
    assert instance["processing"] == TIMES[:2]
    assert "plant.xlsx:About:1: this sheet is ignored ('Version 17')" in warnings


@pytest.mark.parametrize("cell, shown", [
    (datetime.time(0, 45), "'0:45:00'"), (datetime.timedelta(hours=30), "'30:00:00'"),
    (datetime.date(2026, 3, 1), "'2026-03-01'"), ("=B2*2", "never calculated"), (True, "'TRUE'"),
    ("#DIV/0!", "'#DIV/0!'"), (None, "no time for machine 1")])
def test_a_cell_that_is_no_plain_number_is_refused_with_its_sheet_and_row(flowlab, cell, shown):
    save(flowlab, May=[*PARTS, ["Cap", cell, 2]])
    message = refusal(flowlab)
    assert "plant.xlsx:May:5: " in message and shown in message


def test_a_calendar_date_is_no_due_date(flowlab):
    dates = ["Due", *[datetime.date(2026, 3, day) for day in (1, 2, 3)]]
    save(flowlab, May=[row + [date] for row, date in zip(PARTS, dates)])
    instance, warnings = read(flowlab, "plant.xlsx")
    assert "due_dates" not in instance and "'Due' is ignored ('2026-03-01" in warnings


def test_other_writers_prefixes_inline_texts_and_formulas_are_read(flowlab):
    save(flowlab, May=PARTS)
    replace_sheet(flowlab, [b"""<x:worksheet xmlns:x="sheet"><x:sheetData><x:row>
        <x:c t="inlineStr"><x:is><x:r><x:t>Ge</x:t></x:r><x:r><x:t>ar</x:t></x:r>
        <x:rPh><x:t>reading</x:t></x:rPh></x:is></x:c>
        <x:c><x:f>0.1+0.2</x:f><x:v>0.30000000000000004</x:v></x:c><x:c t="str"><x:v>8</x:v></x:c>
        </x:row></x:sheetData></x:worksheet>"""])
    instance, _ = read(flowlab, "plant.xlsx")
    assert (instance["job_labels"], instance["processing"]) == (["Gear"], [[0.3, 8]])


def test_a_workbook_that_unpacks_to_too_much_is_refused_whatever_it_says(flowlab):
    save(flowlab, May=PARTS)
    replace_sheet(flowlab, [b"<worksheet>", b" " * 100_000, b"</worksheet>"])
    state_size(flowlab, 300 << 20)
    assert "more than the limit of 256 MiB" in refusal(flowlab)
    state_size(flowlab, 1000)
    assert "the workbook is damaged" in refusal(flowlab)
    replace_sheet(flowlab, [b'<worksheet><row r="999999999"><c><v>1</v></c></row></worksheet>'])
    assert "more than the limit of 256 MiB" in refusal(flowlab)
    replace_sheet(flowlab, [b'<!DOCTYPE w [<!ENTITY a "1">]><w><row><c><v>&a;</v></c></row></w>'])
    assert "the workbook is damaged" in refusal(flowlab)


def test_what_is_no_whole_workbook_is_refused_with_advice(flowlab):
    save(flowlab, May=PARTS)
    path = flowlab.folder / "plant.xlsx"
    path.write_bytes(path.read_bytes()[:-200])
    assert "cut off or damaged" in refusal(flowlab)
    with zipfile.ZipFile(flowlab.folder / "all.zip", "w") as archive:
        archive.writestr("a.csv", "1,2\n")
    assert "unpack it, or save the sheet as CSV" in refusal(flowlab, "all.zip")


def test_the_options_are_flags_and_keys(flowlab):
    flowlab.write("turned.txt", "2 3\n5 7 9\n8 3 4\n")
    flowlab.write("late.csv", "job,saw,drill,release\nA,5,8,100\n")
    assert "--sizes machines-first" in read(flowlab, "turned.txt")[1]
    instance, warnings = read(flowlab, "turned.txt", "--sizes", "machines-first")
    assert (instance["processing"], warnings) == ([[5, 8], [7, 3], [9, 4]], "")
    flowlab.write("e.toml", """
        [[algorithms]]
        name = "neh"
        [[instances]]
        files = "turned.txt"
        sizes = "machines-first"
        [[instances]]
        files = "late.csv"
        release_column = 4
        """)
    flowlab("run", "e.toml")
    found = {(run["instance"], run["jobs"], run["objective"]) for run in flowlab.records("e.h5")}
    assert found == {("turned", "3", "24"), ("late", "1", "113")}


def test_due_dates_and_weights_in_a_table_change_no_makespan_run(flowlab):
    def run_ids(folder, table):
        flowlab.write(f"{folder}/plant.csv", table)
        file = flowlab.write(f"{folder}/e.toml",
                             '[[algorithms]]\nname = "neh"\n[[instances]]\nfiles = "plant.csv"\n')
        flowlab("run", file, "-o", f"{folder}.h5")
        return [run["run_id"] for run in flowlab.records(f"{folder}.h5")]

    plain = run_ids("plain", "job,saw,drill\nA,5,8\nB,7,3\n")
    dated = run_ids("dated", "job,saw,drill,due,weight,release\nA,5,8,9,2,4\nB,7,3,6,1,0\n")
    assert plain == dated and len(plain) == 1
