"""One form of linear program, and the two solvers that take it."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import clarabel
import highspy
import numpy as np
from scipy import sparse

from peers.game import Floats


@dataclass(frozen=True)
class Program:
    """Maximise the last variable, with the first `nonnegative` variables at least 0.

    The first rows of `matrix` equal `targets`, and the others are at most 0.
    """

    matrix: sparse.csc_array
    targets: Floats
    nonnegative: int

    def costs(self) -> Floats:
        """The objective for a solver that minimises."""
        return _padded(np.zeros(self.matrix.shape[1] - 1), self.matrix.shape[1], -1.0)


@dataclass(frozen=True)
class Optimum:
    """The variables, and the inequalities' multipliers, which are at least 0."""

    variables: Floats
    multipliers: Floats


# Given a tolerance and a time limit, returns the optimum (None on a time-out) and the seconds.
Solver = Callable[[Program, float, float], tuple[Optimum | None, float]]


def load_highs(program: Program, tolerance: float) -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    for kind in ("primal_feasibility", "dual_feasibility", "ipm_optimality"):
        highs.setOptionValue(f"{kind}_tolerance", min(tolerance / 10, 1e-7))
    matrix, (rows, columns) = program.matrix, program.matrix.shape
    lower, upper = _padded(program.targets, rows, -np.inf), _padded(program.targets, rows, 0.0)
    none = np.zeros(0, dtype=np.int32)
    highs.addRows(rows, lower, upper, 0, none, none, np.zeros(0))
    lower, upper = (
        _padded(np.zeros(program.nonnegative), columns, -np.inf),
        np.full(columns, np.inf),
    )
    entries = (matrix.nnz, matrix.indptr, matrix.indices, matrix.data)
    highs.addCols(columns, program.costs(), lower, upper, *entries)
    return highs


def run_highs(highs: highspy.Highs, equalities: int) -> tuple[Optimum | None, float]:
    start = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - start
    status, solution = highs.getModelStatus(), highs.getSolution()
    if status == highspy.HighsModelStatus.kTimeLimit:
        return None, seconds
    # "Unknown" means that an answer misses the tolerances. The judge will say by how much.
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kUnknown):
        raise RuntimeError(f"HiGHS ended with {status}")
    return Optimum(np.array(solution.col_value), -np.array(solution.row_dual)[equalities:]), seconds


def solve_on_highs(
    program: Program, tolerance: float, limit: float
) -> tuple[Optimum | None, float]:
    highs = load_highs(program, tolerance)
    highs.setOptionValue("solver", "ipm")  # Several times faster than its simplex method here.
    highs.setOptionValue("time_limit", limit)
    return run_highs(highs, len(program.targets))


def solve_on_clarabel(
    program: Program, tolerance: float, limit: float
) -> tuple[Optimum | None, float]:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.time_limit = limit
    # With a tenth of the tolerance, the gap of the mixtures only just meets it.
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance / 100
    (rows, columns), equalities = program.matrix.shape, len(program.targets)
    matrix = sparse.vstack([program.matrix, -sparse.eye_array(program.nonnegative, columns)], "csc")
    bounds = _padded(program.targets, matrix.shape[0], 0.0)
    cones = [clarabel.ZeroConeT(equalities), clarabel.NonnegativeConeT(len(bounds) - equalities)]
    quadratic = sparse.csc_array((columns, columns))
    solver = clarabel.DefaultSolver(quadratic, program.costs(), matrix, bounds, cones, settings)
    solution = solver.solve()
    if solution.status == clarabel.SolverStatus.MaxTime:
        return None, solution.solve_time
    if "Infeasible" in str(solution.status):
        raise RuntimeError(f"Clarabel ended with {solution.status}")
    # Any other status leaves an iterate, which the judge will grade.
    return Optimum(np.array(solution.x), np.array(solution.z)[equalities:rows]), solution.solve_time


def _padded(values: Floats, length: int, filler: float) -> Floats:
    return np.pad(values, (0, length - len(values)), constant_values=filler)
