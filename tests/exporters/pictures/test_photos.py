"""`photo` and `view` under [[part]], from line.toml to the outputs."""

import hashlib
import shutil
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

import masp_cad
from masp_cad.importers.settings import photo_files, photos, read_line
from masp_cad.model.errors import InputError
from masp_cad.model.line import Options
from masp_cad.revisions import changes_between
from masp_cad.run import CadInput, Output, Request, run_pipeline
from tests.exporters.pictures.test_drawing import PLATE, blocks
from tests.exporters.plans import plan_of, task

RED, GREEN = (200, 0, 0), (0, 160, 0)


def line(folder, photo, match="lid"):
    path = folder / "line.toml"
    path.write_text(f"stations = 1\n[[part]]\nmatch = '{match}'\nphoto = '{photo}'\n")
    return path


def colour_at(png, x, y):
    return pytest.approx(Image.open(BytesIO(png)).convert("RGB").getpixel((x, y)), abs=6)


def test_a_photo_stands_upright_in_for_the_picture_and_is_among_the_sources(tmp_path):
    photo, exif = Image.new("RGB", (2000, 1000), GREEN), Image.Exif()
    photo.paste(RED, (0, 0, 1000, 1000))
    exif[0x0112] = 6  # the camera was held on end: the left half is the top
    (tmp_path / "Photos").mkdir()
    photo.save(file := tmp_path / "Photos" / "Lid.JPG", exif=exif)
    settings = line(tmp_path, r"photos\lid.jpg")
    with settings.open("a") as more:
        more.write("[[part]]\nmatch = 'plate'\nview = '+y'\n")
    assembly = blocks(plate=PLATE, lid=((0, 0, 5), (50, 50, 8)))
    output = Output(tmp_path / "out", ("xml",))
    given = CadInput(assembly, settings=settings)
    (plan,) = run_pipeline(given, Request(Options()), output=output).plans
    (source,) = (each for each in plan.sources if each.role == "photo")
    assert source.sha256 == hashlib.sha256(file.read_bytes()).hexdigest()
    assert photo_files(settings)[0].samefile(file)
    assert {t.id: t.view for t in plan.problem.tasks} == {"plate": (0, 1, 0), "lid": None}
    picture = (tmp_path / "out/pictures/step-20.png").read_bytes()
    assert colour_at(picture, 450, 100) == RED
    assert colour_at(picture, 450, 540) == GREEN
    assert colour_at(picture, 20, 320) == (255, 255, 255)


def test_a_problem_file_gets_its_photo_even_once_the_file_is_gone(tmp_path):
    (given := tmp_path / "in").mkdir()
    (given / "tasks.csv").write_text("id,time,predecessors\nbase,5,\nlid,5,base\n")
    Image.new("RGBA", (90, 64), (*RED, 255)).save(given / "lid.png")
    result = masp_cad.solve(given / "tasks.csv", line=line(given, "lid.png"))
    shutil.rmtree(given)
    result.write(tmp_path / "out", formats=["xml"])
    (picture,) = (tmp_path / "out/pictures").iterdir()
    assert colour_at(picture.read_bytes(), 450, 320) == RED


def test_another_photo_or_view_is_a_change_of_its_step():
    old, new = plan_of([task("a", photo="12")]), plan_of([task("a", view=(0, 1, 0), photo="34")])
    assert changes_between(old, new).steps[0].details == ("view none → +y", "photo 12 → 34")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("none.png", "there is no file"),
        ("../good.png", "must be beside line.toml"),
        (r"C:\good.png", "must be beside line.toml"),
        ("good.heic", "is not a .png, .jpg or .jpeg file"),
        ("empty.jpg", "is damaged"),
        ("short.png", "is damaged"),
        ("gif.png", "not a PNG or JPEG"),
        ("heavy.png", "larger than 30 MB"),
        ("wide.png", "more than 80 megapixels"),
    ],
)
def test_a_bad_photo_is_refused_with_its_place(tmp_path, name, cause):
    noise = np.random.default_rng(0).integers(0, 255, (50, 50), np.uint8)
    Image.fromarray(noise).save(tmp_path / "good.png")
    Image.fromarray(noise).save(tmp_path / "gif.png", "GIF")
    (tmp_path / "short.png").write_bytes((tmp_path / "good.png").read_bytes()[:900])
    (tmp_path / "empty.jpg").touch()
    if name == "heavy.png":
        (tmp_path / name).write_bytes(bytes(photos.MOST_BYTES + 1))
    if name == "wide.png":
        Image.new("1", (10_000, 8_001)).save(tmp_path / name)
    with pytest.raises(InputError, match=r"line.toml: \[\[part\]\] 1, photo: .*" + cause):
        read_line(line(tmp_path, name))
