"""Draws labels.png, and writes what scikit-image measures in it to regionprops.csv. Run it in this folder.

needs: pip install scikit-image
"""
import csv

import numpy as np
from numpy.typing import NDArray
from skimage import draw, io, measure

HEIGHT, WIDTH, SPACING = 90, 120, (0.5, 0.2)


def labels() -> NDArray[np.uint8]:
    drawn, random = np.ones((HEIGHT, WIDTH), np.uint8), np.random.default_rng(0)
    for label in range(2, 22):  # They cut each other into crescents, rings and several pieces.
        centre, radii = random.uniform((0, 0), (HEIGHT, WIDTH)), random.uniform(2, 22, 2)
        drawn[draw.ellipse(*centre, *radii, shape=drawn.shape, rotation=random.uniform(0, 3))] = label
    drawn[40, 60], drawn[10, 20:50], drawn[draw.line(50, 5, 80, 17)], drawn[70:75, 100:] = 30, 31, 32, 0
    return drawn


def main() -> None:
    drawn = labels()
    io.imsave("labels.png", drawn, check_contrast=False)
    y, x = np.indices(drawn.shape)
    values = np.stack([(x * x + 7 * y * y + 3 * x * y) % 4001 + 60000, (x * 31 + y * 17) % 251], -1).astype(float)
    rows = []
    for r, scaled in zip(measure.regionprops(drawn, values), measure.regionprops(drawn, spacing=SPACING)):
        top, left, bottom, right = r.bbox
        row = {"label": r.label, "area": r.area, "centroid_x": r.centroid[1], "centroid_y": r.centroid[0],
               "bbox_x": left, "bbox_y": top, "bbox_width": right - left, "bbox_height": bottom - top,
               "pieces": measure.label(r.image).max(), "solidity": r.solidity, "eccentricity": scaled.eccentricity,
               "touches_border": int(min(top, left, HEIGHT - bottom, WIDTH - right) == 0)}
        outlines = measure.find_contours(np.pad(r.image, 1), 0.5)
        for suffix, one, spacing in (("", r, (1, 1)), ("_in_unit", scaled, SPACING)):
            row |= {f"area{suffix}": one.area, f"equivalent_diameter{suffix}": one.equivalent_diameter_area,
                    f"axis_major_length{suffix}": one.axis_major_length,
                    f"axis_minor_length{suffix}": one.axis_minor_length,
                    f"perimeter{suffix}": sum(np.hypot(*(np.diff(c, axis=0) * spacing).T).sum() for c in outlines)}
        for c in range(2):
            row |= {f"{name}_{c + 1}": r[f"intensity_{name}"][c] for name in ("mean", "min", "max", "std")}
            row[f"sum_{c + 1}"] = r.image_intensity[..., c].sum()
        rows.append({name: f"{value:.12g}" for name, value in row.items()})
    with open("regionprops.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main()
