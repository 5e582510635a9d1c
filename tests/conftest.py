import mpmath
import pytest
from hypothesis import HealthCheck, settings

from ruin_exact.cli.main import main

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=30,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _oracle_precision():
    with mpmath.workdps(140):
        yield


@pytest.fixture
def command(capsys):
    """Run `ruin-exact` in this process: (status, output, errors)."""

    def run(*arguments):
        try:
            main([str(argument) for argument in arguments])
            status = 0
        except SystemExit as stop:
            status = stop.code or 0
        captured = capsys.readouterr()
        return status, captured.out, captured.err

    return run
