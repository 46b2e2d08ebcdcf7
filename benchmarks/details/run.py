"""Standard details on many meshes, solved by ccx. Writes the tables and plot of docs/details.md.

    python benchmarks/details/run.py [FOLDER]

Solved models are kept in the folder, if one is given. Only the .frd is used.
"""

import hashlib
import subprocess
import sys
import tempfile
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

import hollow
import plated
import weldscreen

DOCS = Path(__file__).parents[2] / "docs"
MARK = "<!-- Written by benchmarks/details/run.py from here on. -->"
KINDS, SIZES = ("s8r", "free8", "s6", "s4"), (0.5, 1, 2, 4)  # element lengths in thicknesses
PENETRATED = {"type": "full_penetration"}


def of_class(build, fat, joints=None, **size):
    return partial(build, **size), [fat / plated.NOMINAL], joints or {}


def of_formula(build, factors, **size):
    """Each step at the nominal stress, of 10 MPa, that the formula raises to 90."""
    return partial(build, **size), [9 / factor for factor in factors], PENETRATED


def chs(beta, gamma, tau):
    formulas = hollow.efthymiou(beta, gamma, tau)
    factors = [max(v for (own, *_), v in formulas.items() if own == step) for step in (1, 2, 3)]
    return of_formula(hollow.chs_joint, factors, beta=beta, gamma=gamma, tau=tau, size=240 / gamma)


def rhs(beta, two_gamma, tau):
    factors = [max(lines.values()) for lines in hollow.cidect(beta, two_gamma, tau)]
    sizes = {"beta": beta, "two_gamma": two_gamma, "tau": tau, "size": 200 / two_gamma}
    return of_formula(hollow.rhs_joint, factors, **sizes)


# Three sizes of each. The last took no part in choosing any constant.
DETAILS = {
    "longitudinal gusset: 40, 200 and 140 mm long": [
        of_class(plated.gusset, 80, length=40),
        of_class(plated.gusset, 63, length=200),
        of_class(plated.gusset, 71, length=140, t=14),
    ],
    "edge gusset: 8 on 10, 10 on 10, 12 on 12 mm": [
        of_class(plated.edge_gusset, 50, own_t=8),
        of_class(plated.edge_gusset, 50),
        of_class(plated.edge_gusset, 50, length=110, t=12, own_t=12, width=120),
    ],
    "transverse stiffener: 10, 6, 16 mm": [
        of_class(plated.stiffener, 80, t=t, width=width)
        for t, width in ((10, 80), (6, 90), (16, 200))
    ],
    "cruciform's root: 10, 6, 16 mm": [  # class 36 on two throats of 0.7 t
        of_class(plated.cruciform, 36 * 1.4, {"type": "double_fillet"}, t=t, width=width)
        for t, width in ((10, 80), (6, 90), (16, 200))
    ],
    "cover plate: on 10, 8, 14 mm": [of_class(plated.cover, 56, t=t) for t in (10, 8, 14)],
    "CHS T: β = 0.5, 0.35, 0.7": [chs(0.5, 12, 0.5), chs(0.35, 10, 0.7), chs(0.7, 15, 0.6)],
    "RHS T: β = 0.5, 0.4, 0.7": [rhs(0.5, 20, 0.8), rhs(0.4, 16, 0.6), rhs(0.7, 16, 0.7)],
}
# Each with its thickness. Those with a star took no part either.
JOINTS = {
    "gusset": (plated.gusset, 10),
    "tube on a plate": (hollow.on_plate, 10),
    "straight T": (plated.tee, 10),
    "gusset*": (partial(plated.gusset, length=168, t=12), 12),
    "tube on a plate*": (partial(hollow.on_plate, t=12, tube_t=8, width=96, plate=240), 8),
}


def solved(folder, deck):
    frd = folder / f"m{hashlib.sha256(deck.encode()).hexdigest()[:16]}.frd"
    if not frd.exists():
        frd.with_suffix(".inp").write_text(deck)
        subprocess.run(["ccx", frd.stem], cwd=folder, capture_output=True, check=True)
    return frd


def at_its_reference(folder, detail):
    """For each step, hot_spot's damage, and whether the verdict is open."""
    build, factors, joints = detail
    job = {"results": solved(folder, build()), "joints": joints, "method": {"hot_spot": {}}}
    loads = ([{"step": step, "max": factor}] for step, factor in enumerate(factors, 1))
    results = (weldscreen.screen(job | {"load": load}) for load in loads)
    return [(result.max_damage, result.verdict == "open") for result in results]


def on_a_mesh(frd):
    """The largest damage with no job; the largest range by hot_spot, and with its uncertainty."""
    rows = weldscreen.screen({"results": frd, "method": {"hot_spot": {}}}).locations
    use = rows["utilisation"]
    return weldscreen.screen(frd).max_damage, use.max(), (use * (1 + rows["uncertainty"])).max()


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def details_table(folder):
    def cell(detail):
        found = at_its_reference(folder, detail)
        return ", ".join(f"{damage:.2f}{' open' * is_open}" for damage, is_open in found)

    rows = [[name, *map(cell, sizes)] for name, sizes in DETAILS.items()]
    return table(["detail", "first", "second", "held out"], rows)


def meshes_table(found):
    rows = []
    for name, own in found.items():
        damage, fine = own[..., 0], own[0, 0, 1]
        usual = damage[:3, :3]
        spreads = (f"{part.max() / part.min():.2f}" for part in (usual, damage))
        rows.append(
            [name.replace("*", ", held out"), *spreads, f"{np.sum(own[..., 2] >= fine)} of 16"]
        )
    return table(["joint", "nine quadratic, to 2 t", "all sixteen", "the uncertainty covers"], rows)


def attachments_table(folder):
    meshes = [(6, "s8r"), (10, "s8r"), (16, "s8r"), (8, "free8"), (11, "s6")]
    damages = {}
    for size, kind in meshes:
        result = weldscreen.screen(solved(folder, plated.five_attachments(size, kind)))
        for weld in result.summary["welds"]:
            damages.setdefault(weld["name"], []).append(weld["max_damage"])
    rows = [
        [name, f"{min(own):.2f}", f"{max(own) / min(own):.2f}"] for name, own in damages.items()
    ]
    return table(["weld", "least damage", "largest over least"], rows)


def plot(found):
    import matplotlib.pyplot as plt

    figure, panels = plt.subplots(
        1, len(found), figsize=(11, 2.8), sharey=True, layout="constrained"
    )
    for panel, (name, own) in zip(panels, found.items()):
        for label, damage in zip(("S8R, mapped", "S8R, free", "S6", "S4"), own[..., 0]):
            panel.semilogx(SIZES, damage / own[0, 0, 0], "o-", label=label)
        panel.set_title(name.replace("*", ", held out"), fontsize=10)
        panel.set(xlabel="element length / thickness")
        panel.set_xticks(SIZES, map(str, SIZES))
        panel.minorticks_off()
    panels[0].set(ylabel="damage / that on the finest S8R", ylim=(0, 2))
    panels[2].legend(frameon=False, loc="lower left", fontsize=8)
    figure.savefig(DOCS / "images/details.png", dpi=100)


def main(folder):
    found = {}
    for name, (build, t) in JOINTS.items():
        decks = (build(size=size * t, mesh=kind) for kind, size in product(KINDS, SIZES))
        found[name] = np.reshape([on_a_mesh(solved(folder, deck)) for deck in decks], (4, 4, 3))
    plot(found)
    parts = {
        "Damage at the reference": details_table(folder),
        "Largest damage over least, by mesh": meshes_table(found),
        "Five attachments on five meshes": attachments_table(folder),
    }
    text = "".join(f"\n\n## {title}\n\n{part}" for title, part in parts.items())
    page = DOCS / "details.md"
    page.write_text(page.read_text().partition(MARK)[0] + MARK + text + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(*sys.argv[1:2] or [scratch]))
