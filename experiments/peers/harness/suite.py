"""Which solver runs on which problem."""

from dataclasses import dataclass, replace

from harness.games import FAMILIES
from harness.problems import DENSE, family_members

CANTLE = "cantle"
DOUBLE_ORACLE = "double oracle"
FLOW_PEERS = ["flow LP, HiGHS", "flow LP, Clarabel"]
PLAIN = "plain LP, HiGHS"


@dataclass(frozen=True)
class Case:
    problem: str
    tolerance: float = 1e-9
    solver: str = CANTLE
    # None leaves the solver its default.
    threads: int | None = None
    family: str | None = None

    def by(self, solver: str) -> "Case":
        return replace(self, solver=solver)


HEADLINE = Case("blotto-10-100v80")
DOUBLED = Case("blotto-20-200v160")
WIDE = Case("blotto-50-200v160")
ELECTORAL = Case("large-electoral-500v400")
STRETCH = Case("stretch-10-1000v800", 1e-3)
STAKES = Case("stakes-35-125v70")
PAPER = Case("paper-smooth")
MATRIX = Case(DENSE)

# How many times less than the double oracle's time on the headline game cantle aims to take.
GOALS = {HEADLINE: 600, DOUBLED: 100, WIDE: 50, ELECTORAL: 8, STRETCH: 3, STAKES: 500, PAPER: 3000}
STRETCH_MEMORY_GOAL = 10**9

# A case is skipped if its smaller version timed out: it would only spend the limit again.
SMALLER = {WIDE.by(peer): DOUBLED.by(peer) for peer in FLOW_PEERS}

SMOOTH = [
    PAPER,
    STAKES,
    Case("lottery-10-100v80"),
    Case("lottery-10-1000v800"),
    Case("lottery-50-500v400"),
    Case("rank-one-20-500v500"),
]
TOLERANCES = [replace(STRETCH, tolerance=tolerance) for tolerance in (1e-3, 1e-4, 1e-6, 1e-9)]
GROWTH = {
    "none": HEADLINE,
    "ten times the fields": Case("blotto-100-100v80"),
    "ten times the budgets": TOLERANCES[-1],
}
ONE_THREAD = {case: replace(case, threads=1) for case in (HEADLINE, WIDE, ELECTORAL, STRETCH)}
FAMILY_CASES = {
    family: [Case(name, family=family) for name in family_members(family)]
    for family, _, _ in FAMILIES
}


def cantle_cases() -> list[Case]:
    cases = [*GOALS, MATRIX, *SMOOTH, *TOLERANCES, *GROWTH.values(), *ONE_THREAD.values()]
    cases += [case for members in FAMILY_CASES.values() for case in members]
    return list(dict.fromkeys(cases))


def peer_cases() -> list[Case]:
    cases = [case.by(peer) for case in GOALS for peer in (DOUBLE_ORACLE, *FLOW_PEERS)]
    cases += [MATRIX.by(PLAIN), *(case.by(DOUBLE_ORACLE) for case in SMOOTH)]
    return list(dict.fromkeys(cases))
