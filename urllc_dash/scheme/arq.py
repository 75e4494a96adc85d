"""ARQ: every frame is decoded alone, and errors are always detected."""

import numpy as np

from urllc_dash.service.law import ServiceLaw
from urllc_dash.support.arrays import Floats


def arq_law(frame_error: Floats, max_frames: int | None = None) -> ServiceLaw:
    """Geometric service, P[τ > t] = ε^t, cut off at `max_frames`.

    >>> arq_law(np.array([0.5]), max_frames=2).pmf
    array([[0. , 0.5, 0.5]])
    """
    if max_frames is None:
        nothing = np.zeros((len(frame_error), 1))
        return ServiceLaw(nothing, nothing, nothing, np.ones(len(frame_error)), frame_error)
    stop = frame_error[:, None] ** np.arange(max_frames + 1)
    stop[:, :-1] *= 1 - frame_error[:, None]
    return ServiceLaw.finite([(stop, np.zeros_like(stop))], max_frames)
