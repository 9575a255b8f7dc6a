"""An encoding in plain Python: node 0 is the root, hubs hang from it, and the rest from hubs."""

import numpy as np

from bdmst.encoding import Encoding


class TwoLevels(Encoding):
    """A genotype says of each node whether it is a hub."""

    def draw(self, random):
        return random.random(self.n) < 0.2

    def decode(self, is_hub):
        hubs = np.union1d([0], np.flatnonzero(is_hub))
        nearest = hubs[self.instance.dense()[:, hubs].argmin(axis=1)]
        return [(0 if is_hub[node] else nearest[node], node) for node in range(1, self.n)]

    def mutate(self, is_hub, random):
        is_hub[random.integers(1, self.n)] ^= True
        return is_hub
