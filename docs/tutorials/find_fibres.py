"""Finds the fibres and the voids in a CT slice: python find_fibres.py IMAGE FOLDER.

It needs scikit-image. The numbers below suit `carbon0103.png` of InSegt, in which the specimen is a
disc on black, fibres are bright, and voids are dark.
"""

import sys
from pathlib import Path

import numpy as np
from scipy import ndimage, spatial
from skimage import feature, filters, io, measure, transform

RADIUS = 5.25  # of a fibre, in pixels
ZOOM = 3  # centres are found to this fraction of a pixel
LEAST_MATCH = 0.25  # a centre's correlation with a bright disc
VOID_GREY, FIBRE_GREY = 0.75, 1.0  # over the median
GAP = 0.005  # between discs, over their distance


def find_voids(image: np.ndarray, inside: np.ndarray) -> np.ndarray:
    """Rows of (x, y, radius). Each void becomes the disc of its area."""
    is_dark = filters.gaussian(image, 1.5) < VOID_GREY * np.median(image[inside])
    regions = measure.regionprops(measure.label(ndimage.binary_fill_holes(is_dark & inside)))
    discs = [(*each.centroid[::-1], each.equivalent_diameter_area / 2) for each in regions]
    return np.reshape([disc for disc in discs if disc[2] > RADIUS], (-1, 3))


def find_centres(image: np.ndarray, inside: np.ndarray) -> np.ndarray:
    """Rows of (x, y), where the image looks most like a bright disc with a dark rim."""
    fine, radius = transform.rescale(image, ZOOM, order=3), ZOOM * RADIUS
    reach = round(1.15 * radius)
    distances = np.hypot(*np.mgrid[-reach : reach + 1, -reach : reach + 1])
    disc = filters.gaussian(1.0 * (distances < 0.85 * radius), ZOOM)
    match = feature.match_template(fine, disc, pad_input=True)
    spacing = round(1.2 * radius)
    near = np.ones((9, 9))
    peaks = feature.peak_local_max(match, spacing, LEAST_MATCH, footprint=near, p_norm=2)
    centres = (peaks[:, ::-1] + 0.5) / ZOOM - 0.5
    # Noise in plain resin can look like a disc too, but not like a bright one.
    is_bright = filters.gaussian(image, 2) > FIBRE_GREY * np.median(image[inside])
    return centres[(inside & is_bright)[tuple(centres[:, ::-1].round().astype(int).T)]]


def with_radii(centres: np.ndarray, voids: np.ndarray) -> np.ndarray:
    """Each fibre has RADIUS, or less if it would overlap. One that loses half of it is dropped."""
    room = spatial.distance.cdist(centres, voids[:, :2]) * (1 - GAP) - voids[:, 2]
    largest = room.min(axis=1, initial=RADIUS)
    centres, largest = centres[largest > RADIUS / 2], largest[largest > RADIUS / 2]
    distances, neighbours = (part[:, 1:] for part in spatial.KDTree(centres).query(centres, 9))
    radii = np.minimum(largest, (1 - GAP) * distances[:, 0] / 2)
    for i, others in enumerate(neighbours):  # into any room that a smaller neighbour leaves
        radii[i] = min(largest[i], np.min((1 - GAP) * distances[i] - radii[others]))
    return np.column_stack([centres, radii])


def find(image: np.ndarray) -> dict[str, np.ndarray]:
    inside = ndimage.distance_transform_edt(ndimage.binary_fill_holes(image > 0)) > RADIUS
    voids = find_voids(image, inside)
    return {"fibres": with_radii(find_centres(image, inside), voids), "voids": voids}


if __name__ == "__main__":
    for name, rows in find(io.imread(sys.argv[1]).astype(float)).items():
        path = Path(sys.argv[2]) / f"carbon-{name}.csv"
        np.savetxt(path, rows, "%.3f", ",", header="x,y,radius", comments="")
        print(f"{len(rows)} {name}")
