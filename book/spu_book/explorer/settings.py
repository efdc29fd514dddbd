"""The explorer opens on SMS-EMOA over k. Theorem 1's study has the large population's points."""

from spu_book.theorems.settings import published, sweep_cells
from spu_lib.experiments.cell import Cell


def small_population() -> list[Cell]:
    """The same sweep, by the same methods, for the paper's small population with an archive."""
    return [
        Cell(
            published(3, cell.problem.space.n, p_c=cell.algorithm.p_c),
            cell.problem,
            cell.runs,
            measure=cell.measure,
            options=cell.options,
        )
        for cell in sweep_cells(1, "k")
    ]


STUDIES = {"explorer": small_population}
