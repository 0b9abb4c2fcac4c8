"""The user's photos, which stand in for the pictures of their steps."""

from base64 import b64decode
from io import BytesIO

from PIL import Image, ImageOps

from masp_cad.model.errors import InputError
from masp_cad.model.plan import Plan

from .shots import HEIGHT, WIDTH


def photos(plan: Plan) -> dict[str, bytes]:
    """By task id: a PNG of the size of the drawn pictures."""
    pictures = {}
    for source in (source for source in plan.sources if source.image):
        try:
            with Image.open(BytesIO(b64decode(source.image)), formats=["JPEG"]) as image:
                fitted = ImageOps.pad(image.convert("RGB"), (WIDTH, HEIGHT), color="white")
        except (OSError, ValueError, Image.DecompressionBombError):
            raise InputError("the plan's copy of this photo is damaged", source.name) from None
        file = BytesIO()
        fitted.save(file, "PNG", compress_level=3)
        pictures[source.sha256] = file.getvalue()
    return {task.id: pictures[task.photo] for task in plan.problem.tasks if task.photo in pictures}
