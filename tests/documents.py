"""One page, in the forms that scanners, phones and fax servers give it."""

import io

import numpy as np
import pikepdf
import pillow_heif
from PIL import Image


def saved(image, kind, **options):
    pillow_heif.register_heif_opener()
    data = io.BytesIO()
    image.save(data, kind, **options)
    return data.getvalue()


def many_pages(images, kind, **options):
    return saved(images[0], kind, save_all=True, append_images=images[1:], **options)


def bilevel(image):
    return image.convert("1", dither=Image.Dither.NONE)


def turned_by_exif(image, kind, **options):
    exif = Image.Exif()
    exif[0x0112] = 6
    return saved(image.transpose(Image.Transpose.ROTATE_90), kind, exif=exif.tobytes(), **options)


def on_transparency(image, ink="black"):
    layer = Image.new("RGBA", image.size, ink)
    layer.putalpha(image.point(lambda level: 255 - level))
    return layer


def fax(image):
    return bilevel(image.resize((image.width, round(image.height * 98 / 204)), Image.Resampling.BOX))


def deep(image, white=65535):
    return Image.fromarray((np.array(image) * (white / 255)).astype(np.uint16))


def pdf_of(image, edit=lambda pdf, page: None, resolution=200, **options):
    """A scan in a PDF, which `edit` may change."""
    with pikepdf.open(io.BytesIO(saved(image, "PDF", resolution=resolution, quality=95))) as pdf:
        edit(pdf, pdf.pages[0])
        data = io.BytesIO()
        pdf.save(data, static_id="encryption" not in options, **options)
    return data.getvalue()


def pdf_with_rotate(image):
    return pdf_of(image.transpose(Image.Transpose.ROTATE_90), lambda _, page: page.rotate(90, relative=False))


def pdf_with_crop_box(image):
    """The margin that it hides is black."""
    sheet = Image.new("L", (image.width + 200, image.height + 200))
    sheet.paste(image, (100, 100))
    box = [0.36 * edge for edge in (100, 100, 100 + image.width, 100 + image.height)]
    return pdf_of(sheet, lambda _, page: setattr(page.obj, "CropBox", box))


def pdf_with_widget(value):
    """The value has no stored appearance, so a viewer must draw it."""

    def edit(pdf, page):
        name = pikepdf.Name
        font = pikepdf.Dictionary(Type=name.Font, Subtype=name.Type1, BaseFont=name.Helvetica)
        widget = pikepdf.Dictionary(
            Type=name.Annot, Subtype=name.Widget, FT=name.Tx, T="zip", V=value, Rect=[30, 25, 150, 50], F=4,
            DA="/Helv 14 Tf 0 g",
        )  # fmt: skip
        page.Annots = [pdf.make_indirect(widget)]
        fonts = pikepdf.Dictionary(Font=pikepdf.Dictionary(Helv=font))
        pdf.Root.AcroForm = pikepdf.Dictionary(Fields=list(page.Annots), DR=fonts, NeedAppearances=True)

    return pdf_of(Image.new("L", (600, 200), 255), edit)


def pdf_with_pen_strokes(image):
    """The image's ink as one pen annotation, of a stroke for each run of dark pixels, on a blank page."""
    strokes = []
    for y, row in enumerate(np.array(image) < 128):
        for left, right in np.flatnonzero(np.diff(row, prepend=False, append=False)).reshape(-1, 2).tolist():
            strokes.append([0.36 * each for each in (left, image.height - y - 0.5, right, image.height - y - 0.5)])

    def edit(pdf, page):
        name, border = pikepdf.Name, pikepdf.Dictionary(W=0.4)
        pen = pikepdf.Dictionary(
            Type=name.Annot, Subtype=name.Ink, Rect=list(page.MediaBox), InkList=strokes, C=[0, 0, 0.5], BS=border, F=4
        )
        page.Annots = [pdf.make_indirect(pen)]

    return pdf_of(Image.new("L", image.size, 255), edit)
