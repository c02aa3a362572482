"""What lies around a specimen and is not counted: a dish, a scale bar, a caption, a counting chamber's rulings."""
import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from layouts import Numbers
from painting import Floats, Rng, between, color, color_unlike, unit

WORDS = ("nm µm um mm kV WD SE SEM TEM Mag HV det x X = "
         "100 200 500 50 20 10 5 1 2 0.5 15.0 8.6 30,000 12:08 Day DAPI").split()


def phrase(rng: Rng, words: int) -> str:
    return " ".join(rng.choice(WORDS, words))


def write(rng: Rng, ink: Floats, text: str, x: float, y: float, height: float) -> None:
    """Adds text to the share of each pixel that is inked. x and y give its top left corner."""
    canvas = np.zeros(ink.shape, np.uint8)
    if rng.random() < 0.4:
        face, pen = int(rng.choice([0, 2, 3])), max(round(height / rng.uniform(6, 14)), 1)
        corner = int(x), int(y + height)
        cv2.putText(canvas, text.replace("µ", "u"), corner, face, height / 24, (255,), pen, cv2.LINE_AA)
    else:
        page, font = Image.fromarray(canvas), ImageFont.load_default(max(1.3 * height, 4))
        ImageDraw.Draw(page).text((x, y), text, 255, font, stroke_width=int(height * rng.uniform(0, 0.07)))
        canvas = np.asarray(page)
    np.maximum(ink, canvas / np.float32(255), out=ink)


def annotated(rng: Rng, rgb: Floats, labels: Numbers, largest: float = 0.07) -> tuple[Floats, Numbers]:
    """Adds a scale bar, and perhaps a panel's letter or an instrument's banner. Text is at most that share high."""
    rgb, labels, ink = rgb.copy(), labels.copy(), np.zeros(labels.shape, np.float32)
    (rows, columns), height = labels.shape, min(labels.shape) * between(rng, 0.018, largest)
    length, top = columns * rng.uniform(0.08, 0.3), rows - height * rng.uniform(2.8, 4)
    left = rng.choice([height, columns - length - height * rng.uniform(1, 3)])
    paper = np.s_[int(top - height / 2):, max(int(left - height), 0):int(left + length + height)]
    if (backing := rng.random()) < 0.35:
        paper = np.s_[int(top - height / 2):, :]
        for line in range(rng.integers(1, 3)):
            indent = height + (left < 2 * height) * 1.2 * length
            write(rng, ink, phrase(rng, 5), indent, top + 1.4 * height * line, height)
    if backing < 0.5:
        rgb[paper], labels[paper] = rng.choice([0, 0, 255, rng.uniform(0, 255)]), 0
    bar, words = (top, top + height) if rng.random() < 0.5 else (top + 1.7 * height, top)
    ink[int(bar):int(bar + max(height * rng.uniform(0.1, 0.7), 1)), int(left):int(left + length)] = 1
    if rng.random() < 0.9:
        write(rng, ink, phrase(rng, 2), left, words, height)
    if rng.random() < 0.4:
        text = rng.choice(["{}", "({})", "{})", phrase(rng, 2)]).format(rng.choice([*"abcdefABCDEF"]))
        write(rng, ink, text, height / 2, height / 2, height * rng.uniform(1, 1.8))
    labels[ink > 0.5] = 0
    return rgb + ink[..., None] * (255 * float(rgb[paper].mean() < 135) - rgb), labels


def in_dish(rng: Rng, rgb: Floats, labels: Numbers, zoom: float = 1) -> tuple[Floats, Numbers]:
    """Keeps a round or a square part, within the rings of a rim, on a table. Zoomed in, only some of the rim shows."""
    (rows, columns), tint, side = labels.shape, color(rng), zoom * min(labels.shape)
    shift = np.array(unit(rng.uniform(0, 7))) * (side - min(rows, columns)) / 2 + rng.normal(0, 0.02 * side, 2)
    y, x = np.ogrid[:rows, :columns]
    y, x = abs(y - rows / 2 - shift[0]), abs(x - columns / 2 - shift[1])
    beyond = (np.hypot(y, x) if rng.random() < 0.9 else np.maximum(y, x)) - side * rng.uniform(0.38, 0.5)
    for edge in np.r_[0, (side * rng.uniform(0.003, 0.03, rng.choice([0, 1, 1, 2, 2, 3]))).cumsum()]:
        tint = color_unlike(rng, tint, 30)
        rgb = rgb + (beyond - edge + 0.5).clip(0, 1).astype(np.float32)[..., None] * (tint - rgb)
    return rgb, np.where(beyond < 0, labels, 0).astype(np.int16)


def ruled(rng: Rng, rgb: Floats, width: float, contrast: float) -> Floats:
    ink, pitch = np.zeros(rgb.shape[:2], np.float32), int(width * rng.uniform(3, 9))
    ink[rng.integers(pitch)::pitch] = ink[:, rng.integers(pitch)::pitch] = rng.choice([-1, 1]) * rng.uniform(0.3, 1)
    return np.asarray(rgb + contrast * ink[..., None], np.float32)
