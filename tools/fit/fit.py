"""Fits the models that spectralseg embeds. Run it in the repository. Run again, it goes on where it stopped.

needs: pip install torch==2.13.0 transformers pillow scikit-image
"""
import argparse
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch
from huggingface_hub import hf_hub_download
from PIL import Image

import drawings
import export
import fields
import lessons
import outlining
import pictures
import spotting
import survey
import teaching
import training
import views
from contours import Contours
from head import Head
from lessons import Lesson
from outlining import Example
from pictures import Labels, Picture
from student import Student
from views import FOLDS, Source, View

NETWORKS = Path("pixelgraph/internal")
MERGING = Path("segment/internal/regions")
HELD_FOLD = 0


def go_run(program: str, *arguments: str | Path) -> None:
    subprocess.run(["go", "run", program, *arguments], check=True)


def numbered(folder: Path, labelled: bool) -> list[tuple[int, Path]]:
    """Lists a folder's pictures with their folds. None is held out of a folder that people have not labelled."""
    return [(i % FOLDS if labelled else -1, path) for i, path in enumerate(pictures.image_paths(folder))]


def fit_merging(unseen: list[View], trials: Path, model: str, *flags: str) -> None:
    """The product makes the graphs, with the networks that were shipped last."""
    for i, view in enumerate(unseen):
        export.write_trial(view, trials, f"{view.source}-{i}-{view.number}")
    go_run(f"./{MERGING}/fit", "-o", MERGING / model, *flags, trials)


def ship(net: Head | Student, name: str) -> None:
    export.write_weights(net, NETWORKS / name / f"{name}.safetensors")
    export.write_check(net, NETWORKS / name / "testdata/check.safetensors")


def fit_plain_contours(bsds: Path, work: Path) -> Contours:
    """Fits the contour network from which both the head's and the student's start."""
    torch.manual_seed(0)
    plain = Contours()
    examples = [Example("bsds", path, None) for path in pictures.image_paths(bsds)]
    outlining.fit(plain, examples, [], 12000, 3e-3, work / "plain.pt")
    return plain


def fit_head(every: list[View], plain: Contours, work: Path) -> None:
    """Fits the head without a third of the pictures, the merging model to that third, and last the head to all."""
    head, held = training.new_head(every, plain), [view for view in every if view.fold == HELD_FOLD]
    seen = [view for view in every if view.fold != HELD_FOLD]
    training.fit(head, seen, [view for view in held if view.number == 0], 2000, work / "head-held.pt")
    drawn = [view for view in every if view.source == "drawn" and view.number == 0]
    ship(head, "head")
    fit_merging([view for view in held if view.number < 3] + drawn, work / "head-trials", "objects.bin",
                "-model", hf_hub_download(views.MODEL, "model.safetensors"))
    training.fit(head, every, [], 1500, work / "head.pt")
    ship(head, "head")


def draw(folder: Path, count: int, make: Callable[[np.random.Generator], Picture]) -> Path:
    for part in ("images", "truth"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    for i in range(count):
        picture = make(np.random.default_rng(i))
        Image.fromarray(picture.rgb).save(folder / f"images/{i}.png")
        Image.fromarray(picture.truths[0]).save(folder / f"truth/{i}.png")
    return folder


def label(given: argparse.Namespace) -> list[Lesson]:
    """Has the product, with the head just fitted, label all pictures but those of BSDS500."""
    photos, labels = pictures.image_paths(given.photos), given.work / "labels"
    folders = {
        "subject": given.subject, "photos": given.photos, "drawn": draw(given.work / "drawn", 100, drawings.shapes),
        "still": draw(given.work / "still", 150, lambda rng: drawings.still_life(rng, photos)),
        "outdoors": given.outdoors,
    }
    for source, folder in folders.items():
        go_run("./tools/label", hf_hub_download(views.MODEL, "model.safetensors"), folder / "images", labels / source)
    return [lessons.read(source, fold, path, labels) for source, folder in folders.items()
            for fold, path in numbered(folder, source in ("subject", "outdoors"))]


def fit_student(taught: list[Lesson], every: list[View], plain: Contours, work: Path) -> None:
    """The student never sees BSDS500, which leaves all of that for the merging model to learn from."""
    seen, held = ([lesson for lesson in taught if (lesson.fold == HELD_FOLD) == wanted] for wanted in (False, True))
    torch.manual_seed(0)
    student = Student()
    teaching.fit(student.trunk, seen + [lesson for lesson in seen if lesson.source == "subject"], held, 5000,
                 work / "trunk.pt")
    student.contours.start_from(plain)
    shown, withheld = ([Example(one.source, one.path, one.labels) for one in part] for part in (seen, held))
    outlining.fit(student, shown, withheld, 3500, 1.5e-3, work / "student.pt")
    unseen = [view for view in every if view.fold == HELD_FOLD or view.source in ("bsds", "drawn")]
    ship(student, "student")
    fit_merging([view for view in unseen if view.number < 3], work / "student-trials", "model.bin")


def fit_field(given: argparse.Namespace) -> None:
    photos = pictures.image_paths(given.photos)
    micrographs, drawn = [*map(fields.read, pictures.image_paths(given.nuclei))], fields.draw_many(3000, photos)
    spotter = spotting.fit(micrographs, drawn, 7000, given.work / "spotter.pt")
    photos += pictures.image_paths(given.bsds) + pictures.image_paths(given.subject)
    surveyor = survey.fit(survey.gather(photos, micrographs, drawn), 4000, given.work / "surveyor.pt")
    export.write_weights(spotter, NETWORKS / "field/spotter.safetensors")
    export.write_weights(surveyor, NETWORKS / "field/surveyor.safetensors")
    export.write_field_check(surveyor, spotter, NETWORKS / "field/testdata/check.safetensors")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name, meaning in (("bsds", "photographs with several people's regions"),
                          ("outdoors", "scenes with every region marked"),
                          ("subject", "photographs with their subject marked"),
                          ("nuclei", "micrographs with every thing numbered"),
                          ("photos", "photographs with no labels"),
                          ("work", "for 7 GB of features, labels and checkpoints")):
        parser.add_argument(f"--{name}", type=Path, required=True, metavar="DIR", help=meaning)
    given = parser.parse_args()
    torch.set_flush_denormal(True)
    fit_field(given)
    views.prepare([Source("bsds", given.bsds, Labels.REGIONS, 6), Source("outdoors", given.outdoors, Labels.REGIONS, 3),
                   Source("subject", given.subject, Labels.SUBJECT, 3)], given.work / "views")
    every, plain = views.load(given.work / "views"), fit_plain_contours(given.bsds, given.work)
    fit_head(every, plain, given.work)
    fit_student(label(given), every, plain, given.work)


if __name__ == "__main__":
    main()
