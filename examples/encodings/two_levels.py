"""An example of an encoding in plain Python, for trees of at most two levels below node 0.

Hubs are attached to node 0, and every other node to the nearest hub or to node 0, whichever is
nearer. So the diameter is at most 4. docs/encodings.md shows how to run it.
"""

import numpy as np

from bdmst.encoding import Encoding


class TwoLevels(Encoding):
    """An encoding whose genotype says of each node whether it is a hub."""

    def draw(self, random):
        """Make each node a hub with a chance of one in five."""
        return random.random(self.n) < 0.2

    def decode(self, is_hub):
        """Return the (parent, child) edge of each node but node 0."""
        hubs = np.union1d([0], np.flatnonzero(is_hub))
        nearest = hubs[self.instance.dense()[:, hubs].argmin(axis=1)]
        return [(0 if is_hub[node] else nearest[node], node) for node in range(1, self.n)]

    def mutate(self, is_hub, random):
        """Turn one random node into a hub, or back."""
        is_hub[random.integers(1, self.n)] ^= True
        return is_hub
