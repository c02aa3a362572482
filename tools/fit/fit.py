"""Trains the models that spectralseg embeds. Run it in the repository. Run again, it goes on where it stopped.

needs: pip install -r tools/fit/requirements.txt
"""
import argparse
import subprocess
from collections.abc import Callable
from functools import partial
from pathlib import Path

import cv2
import numpy as np
import torch
from huggingface_hub import hf_hub_download

import composites
import drawings
import export
import instances
import lessons
import modes
import outlining
import pictures
import specimens
import teaching
import training
import views
from lessons import Lesson
from pictures import FOLDS, Picture
from student import Student
from views import View

NETWORKS = Path("pixelgraph/internal")
MERGING = Path("segment/internal/regions")
FILE_LIST = Path("tools/fit/training-files.txt")
HELD_FOLD = 0
PHOTOGRAPHS = ("bsds", "outdoors", "subject")


def go_run(program: str, *arguments: str | Path) -> None:
    subprocess.run(["go", "run", program, *arguments], check=True)


def transformer_file() -> str:
    return str(hf_hub_download(views.MODEL, "model.safetensors", revision=views.REVISION))


def fit_counting(given: argparse.Namespace) -> None:
    """Trains the instance network, and the classifier that chooses the mode."""
    real = [specimens.read(folder.parent.name, folder) for folder in given.micrographs]
    seen, held = ([one for kind in real for one in specimens.split(kind)[part]] for part in (0, 1))
    textures = pictures.image_paths(given.photos)
    drawn = specimens.draw_many(8000, textures, given.work / "specimens")
    net = instances.fit(seen + drawn, held, 28000, given.work / "instances.pt")
    # It has learned that a long band is a rim or a scale bar, and must now tell rods from those.
    rods = [specimens.draw_rods(np.random.default_rng(seed), textures) for seed in range(400)]
    export.ship(instances.fit(seen + drawn + rods, held, 3000, given.work / "rods.pt", net), NETWORKS / "instance")
    photos = [path for name in ("photos", "bsds", "subject", "outdoors")
              for path in pictures.image_paths(getattr(given, name))]
    examples = modes.gather(photos, sum(real, []) + drawn)
    classifier = modes.fit(examples, 11000, given.work / "mode.pt")
    examples += modes.objects_on_patterns(900, drawn, pictures.image_paths(given.subject))
    export.ship(modes.fit(examples, 1800, given.work / "objects.pt", classifier), NETWORKS / "mode")


def fit_merging(every: list[View], work: Path, name: str, *flags: str) -> None:
    """Trains a merging model on the held fold, with the network that was shipped last."""
    if not (work / name).exists():
        for i, view in enumerate(every):
            if view.fold == HELD_FOLD and view.number < (6 if view.source == "bsds" else 3):
                picture = Picture(view.rgb.numpy(), view.truths.numpy(), view.labels)
                pictures.write(picture, work / "trials", f"{view.source}-{i}-{view.number}")
        go_run(f"./{MERGING}/fit", *flags, "-o", work / name, work / "trials")
    (MERGING / name).write_bytes((work / name).read_bytes())


def fit_teacher(every: list[View], work: Path) -> None:
    """Trains the head without a third of the pictures, the merging model on that third, and last the head on all."""
    head, seen = training.new_head(every), [view for view in every if view.fold != HELD_FOLD]
    held = [view for view in every if view.fold == HELD_FOLD and view.number == 0 and view.source in PHOTOGRAPHS]
    training.fit(head, seen, held, 4000, work / "head-held.pt")
    export.ship(head, NETWORKS / "head")
    fit_merging(every, work, "objects.bin", "-model", transformer_file())
    training.fit(head, every, [], 3000, work / "head.pt")
    export.ship(head, NETWORKS / "head")


def draw(folder: Path, count: int, make: Callable[[np.random.Generator], Picture]) -> Path:
    for i in range(count):
        if not (folder / f"truth/{i}_1.png").exists():
            pictures.write(make(np.random.default_rng(i)), folder, str(i))
    return folder


def label(given: argparse.Namespace) -> list[Lesson]:
    """Has the product, with the teacher just trained, label all pictures."""
    photos, labels = pictures.image_paths(given.photos), given.work / "labels"
    subjects = [path for i, path in enumerate(pictures.image_paths(given.subject)) if i % FOLDS != HELD_FOLD]
    folders = {name: getattr(given, name) for name in (*PHOTOGRAPHS, "photos")}
    folders |= {"drawn": draw(given.work / "drawn", 120, drawings.shapes),
                "still": draw(given.work / "still", 300, partial(composites.still_life, photos=photos)),
                "collage": draw(given.work / "collage", 160, partial(composites.collage, photos=photos)),
                "cutouts": draw(given.work / "cutouts", 200, partial(composites.cutouts, subjects=subjects))}
    for source, folder in folders.items():
        go_run("./tools/label", transformer_file(), folder / "images", labels / source)
    return [lessons.read(source, i % FOLDS if source in PHOTOGRAPHS else -1, path, labels)
            for source, folder in folders.items() for i, path in enumerate(pictures.image_paths(folder))]


def fit_student(labelled: list[Lesson], every: list[View], work: Path) -> None:
    seen, held = ([one for one in labelled if (one.fold == HELD_FOLD) == wanted] for wanted in (False, True))
    torch.manual_seed(0)
    student = Student()
    teaching.fit(student.trunk, seen + [one for one in seen if one.source == "subject"], held, 16000, work / "trunk.pt")
    outlining.fit(student, seen, held, 12000, work / "student.pt")
    export.ship(student, NETWORKS / "student")
    fit_merging(every, work, "model.bin")


def list_files(given: argparse.Namespace) -> None:
    folders = {name: getattr(given, name) for name in (*PHOTOGRAPHS, "photos")}
    folders |= {folder.parent.name: folder for folder in given.micrographs}
    FILE_LIST.write_text("".join(f"{name}: {' '.join(path.name for path in pictures.image_paths(folder))}\n"
                                 for name, folder in folders.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name, meaning in (("bsds", "photographs with several people's regions"),
                          ("outdoors", "scenes with every region marked"),
                          ("subject", "photographs with their foreground marked"),
                          ("photos", "photographs with no labels"),
                          ("work", "for 16 GB of features, labels and checkpoints")):
        parser.add_argument(f"--{name}", type=Path, required=True, metavar="DIR", help=meaning)
    parser.add_argument("--micrographs", type=Path, required=True, nargs="+", metavar="KIND/train",
                        help="pictures with every instance numbered")
    parser.add_argument("--only", choices=("counting", "regions"), help="one half, to run beside the other")
    given = parser.parse_args()
    torch.set_flush_denormal(True)
    torch.set_num_threads(1)  # The networks are too small to gain much from more, and their bits would depend on it.
    cv2.setNumThreads(1)
    list_files(given)
    if given.only != "regions":
        fit_counting(given)
    if given.only != "counting":
        every = views.prepare(views.plan(given.bsds, given.outdoors, given.subject, given.photos), given.work / "views")
        fit_teacher(every, given.work)
        fit_student(label(given), every, given.work)


if __name__ == "__main__":
    main()
