"""`ruin-exact lundberg`."""

from typing import Annotated, Any

from ruin_exact.cli.options import ModelFlags, OutputFlags, text_flag, with_shared_flags


@with_shared_flags
def lundberg(
    flags: ModelFlags,
    out: OutputFlags,
    u: Annotated[
        list[str] | None,
        text_flag("Reserves for the bound and the approximation.", "LIST", "-u", "--reserve"),
    ] = None,
) -> None:
    """The adjustment coefficient, Lundberg's bound and the Cramer-Lundberg approximation."""
    from ruin_exact.cli.building import build_model
    from ruin_exact.cli.terminal import emit_results, remark
    from ruin_exact.files.ranges import parse_numbers

    model = build_model(flags)
    calls: list[tuple[str, Any]] = [("adjustment_coefficient", ""), ("cramer_lundberg_constant", "")]
    calls += [
        (name, x)
        for x in parse_numbers(u or [], "-u")
        for name in ("lundberg_bound", "cramer_lundberg_approximation")
    ]
    rows = [
        ({"quantity": name, "u": x}, getattr(model, name)(*[x] * (x != ""), digits=out.digits))
        for name, x in calls
    ]
    exact = model.cramer_lundberg_is_exact()
    emit_results(model, "value", rows, out)
    remark(f"The Cramer-Lundberg approximation is {'exact' if exact else 'not exact'} for this model.")
