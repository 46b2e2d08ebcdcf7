"""How each weld that was found is made: as the job says, or else as is assumed."""

from dataclasses import replace

import numpy as np

from weldscreen.job.settings import Settings
from weldscreen.job.values import Setting
from weldscreen.mesh.edges import Edges
from weldscreen.model import Model
from weldscreen.support.arrays import TINY, Array, dot, norm
from weldscreen.welds.fillets import NAMES_A_FACE, throat_for
from weldscreen.welds.shells.lines import Lines
from weldscreen.welds.shells.pieces import Doubt, Joint
from weldscreen.welds.weld import Weld

IN_ONE_PLANE = 0.99  # length of a line's mean normal, if the normals stay within 8 degrees of it


def made_up(
    settings: Settings, model: Model, edges: Edges, lines: Lines
) -> tuple[list[Weld], Array]:
    """The welds, and for each the face (times `sense`) of its one fillet; 0 for both or either."""
    pieces, t, scale = lines.pieces, model.thickness, settings.mm_per_unit
    thinner = (
        np.min([t[pieces.element], t[pieces.other], pieces.depth], axis=0)[lines.first] * scale
    )
    doubtful = (pieces.doubt[lines.first] == Doubt.THROUGH) | _may_be_a_patch(lines)
    outward = _outwardness(edges, lines)
    welds = [
        _weld(settings, name, Joint(joint), thinner[k], abs(outward[k]) > NAMES_A_FACE)
        for k, (name, joint) in enumerate(zip(lines.names, lines.joint))
    ]
    faces = _fillet_faces(settings, lines, welds, outward)
    return [
        replace(
            weld,
            length=lines.length[k] * scale,
            closed=bool(lines.closed[k]),
            doubtful=bool(doubtful[k]),
            side=settings.weld(weld.name).side.given_or("outside") if faces[k] else None,
        )
        for k, weld in enumerate(welds)
    ], faces


def _may_be_a_patch(lines: Lines) -> Array:
    """A flat, closed step in thickness may be a washer or a doubler drawn into its plate."""
    flat = norm(lines.total(lines.face_vectors)) > IN_ONE_PLANE * lines.length
    unnamed = lines.pieces.entry[lines.first] < 0
    return flat & lines.closed & unnamed & (lines.joint == Joint.BUTT)


def _weld(settings: Settings, name: str, joint: Joint, thinner: float, has_an_inside: bool) -> Weld:
    """A plate that is open on both sides has two fillets; a closed section or a corner has one."""
    own = settings.weld(name)
    if joint == Joint.BUTT and own.type.of_one_weld and own.type.value != "full_penetration":
        cause = "this is a butt joint, which has no fillet"
        cure = "Remove that key. Give a cover plate's end its curve, or model its fillet."
        raise settings.error(f"weld '{name}', type", cause, cure)
    usual = "single_fillet" if has_an_inside or own.side.given else "double_fillet"
    if not own.type.given and own.penetration.peek == "full":
        usual = "full_penetration"
        own.penetration.mark_used()
    butt = joint == Joint.BUTT and own.type.peek != "full_penetration"
    kind = "full_penetration" if butt else own.type.given_or(usual)
    fillet = kind != "full_penetration"
    size: Setting = own.legs if own.by_its_legs else own.throat
    applying: list[Setting] = [own.type, *[size] * fillet, own.toe_distance]
    return Weld(
        name=name,
        joint=joint.word,
        type=kind,
        throat=throat_for(own, thinner) if fillet else None,
        toe_distance=own.toe_distance.value,
        assumed=[setting.name for setting in applying if not setting.given],
    )


def _fillet_faces(settings: Settings, lines: Lines, welds: list[Weld], outward: Array) -> Array:
    mean_normal = lines.total(lines.face_vectors) / lines.length[:, None]
    faces = np.zeros(len(welds), int)
    for k, weld in enumerate(welds):
        given = settings.weld(weld.name).side
        if weld.type != "single_fillet":
            continue
        # No welder gets inside a closed section. A corner may be welded from either side.
        side = given.peek or ("outside" if lines.closed[k] else [0.0, 0.0, 0.0])
        if isinstance(side, str):
            lean = outward[k] * (1 if side == "outside" else -1)
        else:
            lean = mean_normal[k] @ side / (np.linalg.norm(side) or 1.0)
        if abs(lean) > NAMES_A_FACE:
            faces[k] = np.sign(lean)
        elif given.of_one_weld:
            cause = f"{side} names neither of its faces"
            cure = 'Give a direction toward the fillet; "outside" suits closed welds and corners.'
            raise settings.error(f"weld '{weld.name}', side", cause, cure)
    return faces


def _outwardness(edges: Edges, lines: Lines) -> Array:
    """By weld, from -1 to 1: how far its face looks out of a closed line, or out of a corner."""
    frames = lines.frames
    centre = lines.total(frames.length[:, None] * frames.middle) / lines.length[:, None]
    radial = frames.middle - centre[lines.weld]
    of_ring = lines.total(dot(lines.face_vectors, radial) / np.maximum(norm(radial), TINY))
    top, bottom = edges.wedges(lines.pieces.side)
    of_corner = lines.total(lines.sense * frames.length * np.sign(top.angle - bottom.angle))
    return np.where(lines.joint == Joint.CORNER, of_corner, of_ring * lines.closed) / lines.length
