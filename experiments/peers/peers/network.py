"""A player's allocations as the paths of a layered graph, and mixtures as flows on it."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from peers.answer import Mixture
from peers.game import Floats, Player

# Less flow than this is a solver's rounding.
NEGLIGIBLE = 1e-14


class Network:
    """A node is a number of fields and the units spent on them; an edge is the next amount.

    Node 0 is the source and the last is the sink. The edges are in the order of their tails.
    """

    def __init__(self, player: Player, fields: int) -> None:
        self.player, self.fields = player, fields
        self.sink = (fields - 1) * player.amounts + 1
        layers = [self._layer(field) for field in range(fields)]
        self.tails, self.heads, self.uses = np.concatenate(layers, axis=1)
        self.edges = len(self.tails)

    def _layer(self, field: int) -> NDArray[np.int32]:
        """Each edge's tail, head and use, which is `field * amounts + amount`."""
        amounts, is_last = self.player.amounts, field == self.fields - 1
        before, after = np.triu_indices(amounts if field else 1, m=amounts)
        if is_last and self.player.spend_all:
            before, after = before[after == amounts - 1], after[after == amounts - 1]
        tails = (field - 1) * amounts + 1 + before if field else before
        heads = np.minimum(field * amounts + 1 + after, self.sink)
        return np.array([tails, heads, field * amounts + after - before], dtype=np.int32)

    def inflow(self) -> sparse.csc_array:
        """Takes a flow to the net inflow of each node after the source."""
        nodes = self.sink + 1
        return (self._indicator(self.heads, nodes) - self._indicator(self.tails, nodes))[1:]

    def usage(self) -> sparse.csc_array:
        """Takes a flow to the probability of each amount on each field."""
        return self._indicator(self.uses, self.fields * self.player.amounts)

    def merge_modes(self) -> sparse.csc_array:
        """Takes the probabilities of the choices to those of the amounts."""
        one_field = sparse.hstack([sparse.eye_array(self.player.amounts)] * self.player.modes)
        return sparse.block_diag([one_field] * self.fields, format="csc")

    def _indicator(self, rows: NDArray[np.int32], height: int) -> sparse.csc_array:
        starts = np.arange(self.edges + 1, dtype=np.int32)
        return sparse.csc_array((np.ones(self.edges), rows, starts), shape=(height, self.edges))

    def decompose(self, flow: Floats, marginals: Floats) -> Mixture:
        """Peels paths off a unit flow, with modes that match the choices' marginals."""
        flow, fields = flow.copy(), np.arange(self.fields)
        marginals = marginals.reshape(self.fields, self.player.modes, -1).copy()
        first_edges = np.searchsorted(self.tails, np.arange(self.sink + 1)).tolist()
        strategies, weights = [], []
        while path := self._heavy_path(flow, first_edges):
            amounts = self.uses[path] % self.player.amounts
            modes = marginals[fields, :, amounts].argmax(axis=1)
            shares = marginals[fields, modes, amounts]
            # A share that rounding has used up must not block the flow that is left.
            weight = shares[shares > NEGLIGIBLE].min(initial=flow[path].min())
            flow[path] -= weight
            marginals[fields, modes, amounts] -= weight
            strategies.append(modes * self.player.amounts + amounts)
            weights.append(weight)
        return Mixture(np.array(strategies), np.array(weights))

    def _heavy_path(self, flow: Floats, first_edges: list[int]) -> list[int]:
        """Follows the heaviest edges to the sink, and clears those that lead to a dead end."""
        path: list[int] = []
        while len(path) < self.fields:
            node = self.heads[path[-1]] if path else 0
            edge = first_edges[node] + int(flow[first_edges[node] : first_edges[node + 1]].argmax())
            if flow[edge] > NEGLIGIBLE:
                path.append(edge)
            elif path:
                flow[path.pop()] = 0
            else:
                break
        return path
