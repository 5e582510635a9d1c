"""`ruin-exact ruin`."""

from typing import Annotated

from typer import Option

from ruin_exact.cli.options import Method, ModelFlags, OutputFlags, Reserves, Times, with_shared_flags


@with_shared_flags
def ruin(
    flags: ModelFlags,
    out: OutputFlags,
    u: Reserves,
    t: Times = None,
    method: Method = "auto",
    survival: Annotated[bool, Option("--survival", help="Give the survival probability.")] = False,
) -> None:
    """The probability of ruin, by a horizon or for ever."""
    from ruin_exact.cli.building import build_model
    from ruin_exact.cli.terminal import emit
    from ruin_exact.files.ranges import parse_numbers, parse_times
    from ruin_exact.files.results import Results

    us, ts = parse_numbers(u, "-u"), parse_times(t or ["inf"], "-t")
    results = Results.of_ruin(build_model(flags), us, ts, digits=out.digits, method=method, survival=survival)
    emit(results.render(out.format.value), out)
