"""The compact linear program: the first player's flow against the second's shortest path."""

import numpy as np
from scipy import sparse

from peers.answer import Answer
from peers.game import Game
from peers.network import Network
from peers.solvers import Program, Solver


def flow_program(game: Game, first: Network, second: Network) -> Program:
    """The variables are the first player's flow and marginals, what each amount on each field
    costs the second player in its best mode, and the second player's distance to each node.
    """
    tables = [(group.weights, sparse.csc_array(group.table.T)) for group in game.groups]
    payoffs = sparse.block_diag([weight * table for weights, table in tables for weight in weights])
    blocks = [
        [first.inflow(), None, None, None],
        [first.usage(), -first.merge_modes(), None, None],
        [None, -payoffs, second.merge_modes().T, None],
        [None, None, -second.usage().T, second.inflow().T],
    ]
    targets = np.zeros(first.sink + game.fields * first.player.amounts)
    targets[first.sink - 1] = 1
    nonnegative = first.edges + game.fields * first.player.choices
    return Program(sparse.block_array(blocks, format="csc"), targets, nonnegative)


def solve_flow(game: Game, solver: Solver, tolerance: float, limit: float) -> Answer:
    first, second = (Network(player, game.fields) for player in game.players)
    program = flow_program(game, first, second)
    optimum, seconds = solver(program, tolerance, limit)
    if optimum is None:
        return Answer([], seconds, timed_out=True)
    own_flow, own_marginals = np.split(optimum.variables[: program.nonnegative], [first.edges])
    other_marginals, other_flow = np.split(optimum.multipliers, [-second.edges])
    players = [
        first.decompose(own_flow, own_marginals).entry(first.player),
        second.decompose(other_flow, other_marginals).entry(second.player),
    ]
    return Answer(players, seconds, timed_out=False)
