"""Read a photo that line.toml gives as the picture of a step."""

import hashlib
from base64 import b64encode
from io import BytesIO
from pathlib import Path, PureWindowsPath
from warnings import catch_warnings

from masp_cad.model.errors import InputError
from masp_cad.model.line import Photo

SUFFIXES = (".png", ".jpg", ".jpeg")
MOST_BYTES = 30_000_000
MOST_PIXELS = 80_000_000
KEPT = 900, 640  # pixels, within which the plan keeps its copy
MOST_RECALLED = 500

_reduced: dict[str, str] = {}  # by the hash of the file; the editor reads line.toml at each change


def photo_path(name: str, settings: Path, place: str) -> Path:
    """In the folder of line.toml or below it. Letter case counts no more than on Windows."""
    written = PureWindowsPath(name)
    if written.anchor or ".." in written.parts:
        raise InputError(f"{name} must be beside {settings.name}, or below it", settings, place)
    if written.suffix.casefold() not in SUFFIXES:
        raise InputError(f"{name} is not a .png, .jpg or .jpeg file", settings, place)
    path = settings.parent
    try:
        for step in written.parts:
            near = path.iterdir() if path.is_dir() and not (path / step).exists() else ()
            path = next((p for p in near if p.name.casefold() == step.casefold()), path / step)
        if path.is_file():
            return path
    except (OSError, ValueError):
        pass
    raise InputError(
        f"there is no file {settings.parent.joinpath(*written.parts)}", settings, place
    )


def read_photo(path: Path, settings: Path, place: str) -> Photo:
    """Upright, reduced, and without the camera's notes on where and when it was taken."""
    from PIL import Image, ImageOps

    def refusal(cause: str) -> InputError:
        return InputError(f"{path.name} {cause}", settings, place)

    too_many = refusal(f"has more than {MOST_PIXELS // 10**6} megapixels; save it smaller")
    try:
        if path.stat().st_size > MOST_BYTES:
            raise refusal(f"is larger than {MOST_BYTES // 10**6} MB; save it smaller")
        content = path.read_bytes()
    except OSError as error:
        raise refusal(f"cannot be read: {error.strerror}") from None
    digest = hashlib.sha256(content).hexdigest()
    if digest in _reduced:
        return Photo(path.name, digest, _reduced[digest])
    try:
        with catch_warnings(action="ignore"):
            image: Image.Image = Image.open(BytesIO(content), formats=["PNG", "JPEG"])
            if image.width * image.height > MOST_PIXELS:
                raise too_many
            image.draft("RGB", (max(KEPT),) * 2)
            image = ImageOps.exif_transpose(image)
            if image.mode.startswith("I"):  # 16 bits of grey
                image = image.convert("I").point(lambda value: value / 257).convert("L")
            image = ImageOps.contain(image.convert("RGBA"), KEPT, Image.Resampling.LANCZOS)
    except Image.DecompressionBombError:
        raise too_many from None
    except (OSError, ValueError, SyntaxError):
        raise refusal("is damaged, or is not a PNG or JPEG picture") from None
    flat, file = Image.new("RGB", image.size, "white"), BytesIO()
    flat.paste(image, mask=image)
    flat.save(file, "JPEG", quality=85)
    photo = Photo(path.name, digest, b64encode(file.getvalue()).decode("ascii"))
    if len(_reduced) < MOST_RECALLED:
        _reduced[digest] = photo.image
    return photo
