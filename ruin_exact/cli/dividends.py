"""`ruin-exact dividends`."""

from typing import Annotated

from ruin_exact.cli.options import ModelFlags, OutputFlags, Reserves, text_flag, with_shared_flags
from ruin_exact.errors import InfiniteValueError


@with_shared_flags
def dividends(
    flags: ModelFlags,
    out: OutputFlags,
    u: Reserves,
    v: Annotated[list[str], text_flag("How far the barrier is above u.", "LIST", "-v", "--gain")],
    periods: Annotated[
        list[str] | None, text_flag("Also give P(N = x) for these counts of periods.", "LIST")
    ] = None,
    total: Annotated[
        list[str] | None, text_flag("Also give the paper's P(T <= x) at these amounts.", "LIST")
    ] = None,
) -> None:
    """Dividends paid at the barrier u + v until ruin."""
    from itertools import product

    from ruin_exact.cli.building import build_poisson
    from ruin_exact.cli.terminal import emit_results, remark
    from ruin_exact.files.ranges import parse_numbers

    model, rows = build_poisson(flags, "dividends"), []
    wanted = [(name, "") for name in ("expected_periods", "expected_cash", "expected_accumulated")]
    calls = [*wanted, *product(["periods_probability"], parse_numbers(periods or [], "--periods"))]
    calls += product(["accumulated_cdf"], parse_numbers(total or [], "--total"))
    for start, gain in product(parse_numbers(u, "-u"), parse_numbers(v, "-v")):
        paid = model.dividends(start, gain)
        for name, x in calls:
            try:
                value = getattr(paid, name)(*[x] * (x != ""), digits=out.digits)
                rows.append(({"u": start, "v": gain, "quantity": name, "x": x}, value))
            except InfiniteValueError as error:
                remark(str(error))
    emit_results(model, "value", rows, out)
