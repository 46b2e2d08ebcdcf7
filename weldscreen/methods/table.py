"""The methods, by their name in the job."""

from weldscreen.methods import critical_plane, eesh, hot_spot, interaction, master_curve, principal
from weldscreen.methods.assessment import Method
from weldscreen.methods.energy import screening

METHODS: dict[str, Method] = {
    "energy": screening.assess,
    "hot_spot": hot_spot.hot_spot,
    "nominal": hot_spot.nominal,
    "master_curve": master_curve.assess,
    "ec3_interaction": interaction.ec3,
    "iiw_interaction": interaction.iiw,
    "bsk99": interaction.bsk99,
    "principal": principal.assess,
    "modified_wohler": critical_plane.modified_wohler,
    "findley": critical_plane.findley,
    "eesh": eesh.assess,
}
