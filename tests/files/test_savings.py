"""However a table is saved, it gives what the clean one does."""

import csv
import gzip
import io
import random
from contextlib import suppress

import openpyxl
from hypothesis import given, settings
from hypothesis import strategies as st

from simselect.contract.errors import Refusal
from tests.files.test_layouts import LAYOUTS
from tests.support.tables import results

NAMES = ["Base", "Café line", "two, fast", "Größe 3", "x;y", 'the "big" one', "B-12"]


@st.composite
def tables(draw):
    """The truth, and rows that hold it; the first row is the header."""
    noise = random.Random(draw(st.integers(0, 10**6)))
    names, ragged = noise.sample(NAMES, noise.randint(2, 5)), draw(st.booleans())
    centre = noise.choice([0, 100, -5000])
    truth = {
        name: [
            round(noise.gauss(centre, 9), 2) for _ in range(noise.randint(4, 9) if ragged else 6)
        ]
        for name in names
    }
    case = draw(st.sampled_from([str.lower, str.upper, str.title]))
    numbered, summary = draw(st.booleans()), draw(st.booleans())
    if draw(st.booleans()):
        rows = [[case("scenario"), case("replication"), case("throughput")]]
        rows += [[name, at, each] for name in names for at, each in enumerate(truth[name], 1)]
        rows += [[case("mean"), None, 1.25]] * summary
        return truth, rows if numbered else [[row[0], row[2]] for row in rows]
    rows = [[case("rep"), *names]]
    for at in range(max(map(len, truth.values()))):
        rows.append([at + 1, *(each[at] if each[at:] else None for each in truth.values())])
    if numbered:
        return truth, rows + [[case("average"), *[1.25] * len(names)]] * summary
    return truth, [row[1:] for row in rows]


@st.composite
def saved(draw, rows):
    rows = draw(st.sampled_from([[], [["Pilot runs"]], [["Line 4, week 12"], []]])) + rows
    for _ in range(draw(st.integers(0, 3))):
        rows.insert(draw(st.integers(0, len(rows))), draw(st.sampled_from([[], [None, None]])))
    delimiter, mark = draw(st.sampled_from([",.", ";,", ";.", "\t.", "\t,", ",,", "x."]))
    if delimiter == "x":
        book, file = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        book.save(file)
        return file.getvalue()
    pad, text = draw(st.sampled_from(["{}", " {} ", "{}\u00a0"])), io.StringIO()
    csv.writer(
        text,
        delimiter=delimiter,
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    ).writerows(
        [pad.format("" if cell is None else str(cell).replace(".", mark)) for cell in row]
        for row in rows
    )
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
    data = text.getvalue().encode(draw(st.sampled_from(encodings)))
    return draw(st.sampled_from([bytes, bytes, gzip.compress]))(data)


@settings(max_examples=600)
@given(tables(), st.data())
def test_a_saved_table_reads_as_the_clean_one(table, data):
    truth, rows = table
    assert results(data.draw(saved(rows))) == truth


@settings(max_examples=1000)
@given(st.sampled_from(list(LAYOUTS.values())), st.data())
def test_a_damaged_file_is_read_or_refused_and_never_crashes(layout, data):
    text, options = bytearray(layout[0].encode()), layout[1]
    pieces = [b"", b",", b"\n", b'"', b"\0", b"\xff", b"1e999", b"-", b";", b"nan", "²".encode()]
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(text)))
        text[at : at + data.draw(st.integers(0, 30))] = data.draw(st.sampled_from(pieces))
    with suppress(Refusal):
        found = results(bytes(text), **options)
        assert found and all(abs(each) <= 1e150 for values in found.values() for each in values)
