"""Draw the manual's pictures into a folder: by default, images/ beside this file."""

import re
import sys
from pathlib import Path

import matplotlib

matplotlib.use("Agg")

from matplotlib import pyplot

DOCS = Path(__file__).parent


def samples(folder: Path) -> None:
    """Run the samples of the page on pictures; each is followed by the picture that it draws."""
    page, names = (DOCS / "pictures.md").read_text(encoding="utf-8"), {}
    for code, image in re.findall(r"```python\n(.*?)```\s*!\[.*?\]\(images/(.*?)\)", page, re.S):
        exec("\n".join(line[4:] for line in code.splitlines()), names)
        names["ax"].figure.savefig(folder / image, dpi=80)


def speed_chart(folder: Path) -> None:
    """From the README's table, so that the two cannot differ."""
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (.*) \| (.*) \| ([\d.]+)\N{MULTIPLICATION SIGN} \|$", readme, re.M)
    _, ax = pyplot.subplots(figsize=(11, 5.5), layout="constrained")
    labels = [f"{task}, against {peer}" for task, peer, _ in rows]
    bars = ax.barh(labels, [float(row[2]) - 1 for row in rows], left=1, log=True, color="#0072b2")
    ax.bar_label(bars, [f"{row[2]}\N{MULTIPLICATION SIGN}" for row in rows], padding=3)
    ax.set(xlabel="speed over the peer's, on one thread", xlim=(0.1, 1000))
    ax.axvline(1, color="black", linewidth=0.8)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.invert_yaxis()
    ax.spines[["top", "right"]].set_visible(False)
    pyplot.savefig(folder / "speed.png", dpi=90)


if __name__ == "__main__":
    target = Path(sys.argv[1]) if len(sys.argv) > 1 else DOCS / "images"
    samples(target)
    speed_chart(target)
