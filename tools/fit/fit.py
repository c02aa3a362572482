"""Fits the models that spectralseg embeds. Run it in the repository. Run again, it goes on where it stopped.

needs: pip install torch==2.13.0 transformers pillow scikit-image
"""
import argparse
import subprocess
from pathlib import Path

import torch

import export
import training
import views
from pictures import Labels
from views import Source

HEAD = Path("pixelgraph/internal/head")
MERGING = Path("segment/internal/regions")
HELD_FOLD = 0
TRIAL_VIEWS = 3


def go_run(program: str, *arguments: str | Path) -> None:
    subprocess.run(["go", "run", program, *arguments], check=True)


def fit_objects(sources: list[Source], work: Path) -> None:
    """Fits the head without a third of the pictures, the merging model to that third, and last the head to all."""
    views.prepare(sources, work / "views")
    every = views.load(work / "views")
    held = [view for view in every if view.fold == HELD_FOLD]
    head = training.new_head(every, Path("pixelgraph/internal/contour/weights.bin"))
    training.fit(head, [view for view in every if view.fold != HELD_FOLD], [view for view in held if view.number == 0],
                 2000, work / "head-held.pt")
    (work / "trials").mkdir(exist_ok=True)
    for i, view in enumerate(every):
        if view.fold == HELD_FOLD and view.number < TRIAL_VIEWS or view.source == "drawn" and view.number == 0:
            export.write_trial(head, view, work / "trials" / f"{view.source}-{i}-{view.number}.trial")
    go_run(f"./{MERGING}/fit", "-o", MERGING / "objects.bin", work / "trials")
    training.fit(head, every, [], 1500, work / "head.pt")
    export.write_head(head, HEAD / "head.safetensors")
    export.write_check(head, HEAD / "testdata/check.safetensors")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name, meaning in (("bsds", "photographs with several people's regions"),
                          ("outdoors", "scenes with every region marked"),
                          ("subject", "photographs with their subject marked")):
        parser.add_argument(f"--{name}", type=Path, required=True, metavar="DIR", help=meaning)
    parser.add_argument("--work", type=Path, required=True, metavar="DIR", help="for 5 GB of features and checkpoints")
    given = parser.parse_args()
    torch.set_flush_denormal(True)
    fit_objects([Source("bsds", given.bsds, Labels.REGIONS, 6), Source("outdoors", given.outdoors, Labels.REGIONS, 3),
                 Source("subject", given.subject, Labels.SUBJECT, 3)], given.work)


if __name__ == "__main__":
    main()
