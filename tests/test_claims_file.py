"""Files as people save them give the numbers of a clean file, or a message that says why not."""

import datetime
import zipfile

import numpy as np
import openpyxl
import pytest

from course_lib import ruin
from course_lib._tables import rows

AMOUNTS = [1234.5, 87.25, 1250000.0, 0.99]
FRENCH = (
    "Relevé 2024\n\nRéf;Coût\nA;1\xa0234,50 €\nB;87,25 €\n;\nC;1\xa0250\xa0000,00 €\nD;0,99 €\n"
)


@pytest.fixture
def read(tmp_path):
    def read(content, *arguments, encoding="utf-8", **options):
        path = tmp_path / "claims é.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return ruin.read_claims(path, *arguments, **options).tolist()

    return read


@pytest.mark.parametrize(
    "text",
    [
        "1234.5\n87.25\n1250000\n0.99",
        "amount\r\n1234.5\r\n\r\n87.25\r\n1.25e6\r\n.99\r\n",
        "amount\r1234.5\r87.25\r1250000\r0.99\r",
        "1234,5\n87,25\n1250000\n0,99\n",
        "Amount, EUR\n1.234,50\n87,25\n1.250.000\n0,99\n",
        "Claims; simulated\nPaid\n$1,234.50\n$87.25\n$1,250,000\n$0.99\n",
        'who,paid\n"Oak, Ltd","$1,234.50"\nb,$87.25\n"two\nlines","$12,50,000.00"\nd,$0.99\n',
        "day\tpaid\n05.01.2024\tCHF 1'234.50\n2024-01-06\tCHF 87.25\n7/1/24\t1'250'000\nx\t0.99",
        "sep=;\nref;paid;\nCLM001;1234,5;\nCLM002;87,25;\nCLM003;1250000;\nCLM004;0,99;\n",
        "name   paid\nfire   1234.5\nhail   87.25\nflood  1250000\nglass  0.99\n",
        "Claims, 2024\nwho,paid\na,USD1234.5\nb,USD87.25\nc,USD1250000\nd,USD0.99\n",
        "name\tpaid\nfire\t1234.5\nhail   87.25\nflood\t1250000\nglass\t0.99\n",
        "Claims 2024\nname paid\nfire\t1234.5\nburst pipe 87.25\nflood\t1250000\nglass\t0.99\n",
        "fire 1234.5\nhail\t87.25\nflood\t1250000\nglass\t0.99\n",
        "a\tx\t1 234,5\nb\ty  87,25\nc  z  1 250 000\nd\tw\t0,99\n",
        FRENCH,
    ],
)
def test_layouts(read, text):
    assert read(text) == AMOUNTS


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(read, encoding):
    assert read(FRENCH, " COÛT", encoding=encoding) == AMOUNTS


@pytest.mark.parametrize(
    ("page", "name", "unit"), [("cp1251", "Сумма", "руб."), ("cp1250", "Wartość", "zł")]
)
def test_other_code_pages(read, page, name, unit):
    text = f"n;{name}\n1;10,5 {unit}\n2;7 {unit}\n"
    assert read(text, name.upper(), encoding=page) == read(text, 1, encoding=page) == [10.5, 7]


def test_choices_that_the_file_cannot_make(read):
    assert read("1,250\n12,500\n", decimal=".") == [1250, 12500]
    with pytest.warns(UserWarning, match="row 1: '1.250' is ambiguous"):
        assert read("1,250\n12,500\n", decimal=",") == read("1.250\n12.500\n") == [1.25, 12.5]
    with pytest.warns(UserWarning, match="row 4 is the sum"):
        assert read("5\n6\n8\n19\n") == [5, 6, 8, 19]
    assert (
        read("1,70\n2,5\n3,120\n", 1) == read("id,paid\n1,70\n2,5\n3,120\n", "Paid") == [70, 5, 120]
    )
    assert read("Paid\n\nid,paid\n1,70\n", "paid") == [70]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("paid\n1,250\n12,500\n", "row 2: '1,250' is ambiguous"),
        ("paid\n980\n12.500\n", "row 3: '12.500' is ambiguous"),
        ("1,70\n2,5\n3,120\n", "row 1, '1,70', is ambiguous"),
        ("paid\n1.5\n2,5\n", "row 3: .* that row 2 has"),
        ("id,paid\n1,5\n2,6\n", "one of 'id', 'paid'"),
        ("paid\n5\n\n-6\n", "row 4: '-6' is negative"),
        ("paid\n5\n($6.00)\n", "row 3: .* is negative"),
        ("paid\n5\nn/a\n7\n", "row 3: 'n/a' is not a number"),
        ("paid\n5\nnan\n7\n", "row 3"),
        ("paid\n5\n1e999\n", "row 3"),
        ("12O.50\n5\n6\n", "row 1: '12O.50' is not a number"),
        ("who\tpaid\npolicy 1\t5\npolicy 2\npolicy 3\t7\n", "row 3: the amount is missing"),
        ("who\tpaid\na\t5\n1 234\nc\t7\n", "row 3: the amount is missing"),
        ("who;paid\na;5\nb;\n", "row 3: the amount is missing"),
        ("who;paid\na;5\nb;6\nTotal;11\n", "row 4 is a total"),
        ("who,paid\na,5\nb,6\nc,1,234.50\n", "row 4 has 3 cells"),
        ('who,paid\na,5\n"b,6\nc,7\n', "row 3 has a stray quotation mark"),
        ("paid\n$5\n€6\n", "row 3: '€6' is not in"),
        ("id,paid\n1,10k\n2,25k\n", "the only column of numbers is 'id'"),
        ("who,paid\na,pending\nb,\nc,100\nd,200\n", "row 2: 'pending' is not a number"),
        ("who,paid\nb,\nc,100\nd,200\n", "row 2: the amount is missing"),
        ("paid\n1.2 million\n5\n6\n", "row 2: '1.2 million' is not a number"),
        ("who,why,paid\na,x,5\nb,Total loss,6\n,Total,11\n", "row 4 is a total"),
        ("paid,who\n5,a\n6,b\n11,Total claims\n", "row 4 is a total"),
        ("100,200,300,450\n", "row 1: .* is ambiguous"),
        ("who,paid\na,disputed\nc,100\nd,200\n", "row 2: 'disputed' is not a number"),
        ("paid\nabout 12.5\n5\n6\n", "row 2"),
        ("paid\n#DIV/0!\n5\n6\n", "row 2"),
        ("", "no amounts"),
        ("paid\n", "no amounts"),
        (b"%PDF-1.7\n1 0 obj\n", "not a table"),
        (b"\xd0\xcf\x11\xe0", "old xls"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_messages(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_unknown_column_lists_the_others(read):
    with pytest.raises(ValueError, match="no column is called 'cost'.*'id', 'paid'"):
        read("id,paid\n1,5\n", "cost")


def test_workbook(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "claims.xlsx"
    book.active.append(["Only a note"])
    sheet = book.create_sheet("2024")
    for row in (["Motor claims"], [], [None, "Date", "Paid"]):
        sheet.append(row)
    for amount in (1234.5, "87,25 €", 1250000, 0.99):
        sheet.append([None, datetime.date(2024, 1, 5), amount])
    book.save(path)
    assert ruin.read_claims(path).tolist() == ruin.read_claims(path, "PAID").tolist() == AMOUNTS
    book.create_sheet("2025").append([-7])
    book.save(path)
    with pytest.raises(ValueError, match="'2024', '2025'] as sheet"):
        ruin.read_claims(path)
    with pytest.raises(ValueError, match="row 1: -7 is negative"):
        ruin.read_claims(path, sheet="2025")
    sheet.append([None, None, "=1+1"])
    book.save(path)
    with pytest.raises(ValueError, match="no saved value"):
        ruin.read_claims(path, "paid")


def test_large_files(read, tmp_path, monkeypatch):
    assert np.array_equal(read("\n".join(map(str, range(50_000)))), np.arange(50_000))
    monkeypatch.setattr(rows, "LARGEST_FILE", 10**4)
    with pytest.raises(ValueError, match="is over"):
        read("1\n" * 10**4)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 10**6)
    with pytest.raises(ValueError, match="unpacks to more"):
        ruin.read_claims(tmp_path / "big.xlsx")
