import io
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

from masp_cad.exporters.instructions import line_instructions
from masp_cad.exporters.language import language_of
from masp_cad.exporters.manual import RULER
from masp_cad.exporters.pdf import station_pdf
from masp_cad.exporters.pdf.wrapping import wrapped
from tests.exporters.plans import pdf_text, plan_of, task
from tests.programs import find_program

PER_MM = 10


def png(image):
    file = io.BytesIO()
    image.save(file, "PNG")
    return file.getvalue()


def first_page(pdf):
    command = [find_program("pdftoppm"), "-r", str(25.4 * PER_MM), "-l", "1", "-"]
    output = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
    return np.array(Image.open(io.BytesIO(output)))


def with_pick(**fields):
    line = line_instructions(plan_of([task("a")]))
    (station,) = line.stations
    return station_pdf(line, replace(station, picks=(replace(station.picks[0], **fields),)))


@pytest.mark.parametrize("width", [6.0, 43.5, 120.0])
def test_a_fastener_and_the_scale_bar_print_at_true_size(width):
    picture = png(Image.new("RGB", (200, 40), "red"))
    page = first_page(with_pick(picture=picture, picture_width=width))
    red = (page[..., 0] > 240) & (page[..., 1] < 15)
    assert red.any(axis=0).sum() / PER_MM == pytest.approx(width, abs=0.3)
    black = (page == 0).all(axis=2)
    bar = np.flatnonzero(black[black.sum(axis=1).argmax(), : (RULER + 15) * PER_MM])
    assert np.ptp(bar) / PER_MM == pytest.approx(RULER, abs=0.3)


@pytest.mark.parametrize("mode", ["P", "L", "RGB", "1"])
def test_a_picture_goes_in_as_it_was_packed(mode, tmp_path):
    noise = np.random.default_rng(1).integers(0, 256, (30, 41, 3), dtype=np.uint8)
    image = Image.fromarray(noise).convert(mode)
    picture = png(image)
    pdf = with_pick(picture=picture)
    assert picture[picture.index(b"IDAT") + 4 : -16] in pdf
    (tmp_path / "a.pdf").write_bytes(pdf)
    subprocess.run(
        [find_program("pdfimages"), "-png", tmp_path / "a.pdf", tmp_path / "i"], check=True
    )
    assert np.array_equal(Image.open(tmp_path / "i-000.png").convert("RGB"), image.convert("RGB"))


def test_a_transparent_picture_is_left_to_typst():
    picture = png(Image.new("RGBA", (9, 9), "red"))
    assert wrapped(picture) is None
    assert (first_page(with_pick(picture=picture)) == (255, 0, 0)).all(axis=2).any()


def test_han_characters_take_the_forms_of_the_language():
    line = line_instructions(plan_of([task("a")]))
    station = replace(line.stations[0], name="直骨门")

    def title(code):
        english = replace(language_of("en"), code=code)
        return first_page(station_pdf(replace(line, language=english), station))[170:260]

    chinese = title("zh")
    assert not np.array_equal(chinese, title("ja"))
    assert np.array_equal(chinese, title("en"))


def test_a_manual_runs_from_what_arrives_to_what_leaves(gearbox_out):
    text = pdf_text(gearbox_out / "stations" / "S2.pdf")
    places = [text.index(x) for x in ("What arrives", "Parts to pick", "\nStep", "What leaves")]
    assert places == sorted(places)


def test_a_long_note_runs_over_pages_and_is_whole(tmp_path):
    line = line_instructions(plan_of([task("a", notes="word " * 3000)]))
    (tmp_path / "a.pdf").write_bytes(station_pdf(line, line.stations[0]))
    assert pdf_text(tmp_path / "a.pdf").count("word") == 3000
