"""`urllc-dash study`."""

import contextlib
import multiprocessing
import os
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from itertools import product

from urllc_dash.analysis.design import MEET, SOLVE_FOR, solved_field
from urllc_dash.analysis.grids import grid
from urllc_dash.analysis.results import HEADLINES
from urllc_dash.cli.flags import Flags
from urllc_dash.cli.printing import show_progress, write_csv
from urllc_dash.scenario import Scenario
from urllc_dash.scenario.definition import unused_fields

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def study(options: Namespace) -> None:
    """Write results or a design's answer over every combination of some fields, as CSV."""
    flags, axes = Flags.read(options), {}
    for field, *words in options.vary:
        if (field := field.replace("-", "_")) in axes or not words:
            raise ValueError(f"--vary {field} must come once, followed by its values")
        axes[field] = flags.values(field, words)
    scenario = Scenario(**flags.fields | {field: values[0] for field, values in axes.items()})
    if "scheme" not in axes and "channel" not in axes:
        for field in axes.keys() & set(unused_fields(scenario)):
            raise ValueError(f"{field} does nothing with this --scheme and --channel")
    if options.output:
        options.output.open("a").close()  # fail before the work, not after it
    with _workers(options.jobs) as executor:
        progress = None if options.quiet else show_progress
        cells = grid(scenario, code=flags.code, executor=executor, progress=progress, **axes)
        if not options.solve_for:
            if options.joint or options.choose_modulation:
                raise ValueError("--joint and --choose-modulation need --solve-for")
            names = options.columns.replace(",", " ").split() if options.columns else HEADLINES
            write_csv(cells.to_dict(*() if list(names) == ["all"] else names), options.output)
            return
        if options.columns:
            raise ValueError("--solve-for writes its answer alone: drop --columns")
        field, meet = SOLVE_FOR.parse(options.solve_for.replace("-", "_")), MEET.parse(options.meet)
        answers = cells.design(
            field, meet=meet, joint=options.joint, choose_modulation=options.choose_modulation
        )
    columns = dict(zip(axes, zip(*product(*axes.values()), strict=True), strict=True))
    columns[solved_field(scenario, field, meet, options.joint)] = answers.ravel().tolist()
    write_csv(columns, options.output)


@contextlib.contextmanager
def _workers(jobs: int) -> Iterator[Executor | None]:
    if jobs < 1:
        raise ValueError(f"jobs must be at least 1, not {jobs}")
    if jobs == 1:
        yield None
        return
    for name in _THREAD_COUNTS:  # or each worker's linear algebra would take every core
        os.environ.setdefault(name, "1")
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)
