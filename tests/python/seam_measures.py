"""Measures of a result's seams, from its coordinates."""

import numpy as np
from scipy.ndimage import gaussian_filter, gaussian_gradient_magnitude


def across_seams(coordinates, shape):
    """Where each patch would have gone on past a seam, and what was taken there instead, as (rows, columns)."""
    places, pairs = np.rint(coordinates[..., 1::-1]).astype(int), []
    for axis, step in enumerate(np.eye(2, dtype=int)):
        onward, taken = np.delete(places, -1, axis) + step, np.delete(places, 0, axis)
        cut = (onward != taken).any(2) & (onward < shape[:2]).all(2)
        pairs.append((onward[cut], taken[cut]))
    return (tuple(np.concatenate(side).T) for side in zip(*pairs))


def seam_steps(sample, coordinates):
    """How far the two patches differ at each pixel of a seam."""
    onward, taken = across_seams(coordinates, sample.shape)
    return np.abs(sample[onward].astype(float) - sample[taken]).mean(1)


def cut_shapes(sample, coordinates):
    """The number of pixels along seams where the two patches differ much, and neither has an outline to hide it."""
    grey = gaussian_filter(sample.mean(2), 1.5)
    outlines = gaussian_gradient_magnitude(grey, 1)
    onward, taken = across_seams(coordinates, grey.shape)
    steps = np.abs(grey[onward] - grey[taken])
    return int(((steps > 60) & (steps > 5 * np.maximum(outlines[onward], outlines[taken]))).sum())


def broken_outlines(outlines, coordinates):
    """The number of pixels along seams where only one of the two patches has an outline."""
    onward, taken = across_seams(coordinates, outlines.shape)
    return int((outlines[onward] != outlines[taken]).sum())
