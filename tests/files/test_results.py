import json
from fractions import Fraction
from pathlib import Path

import pytest
from support import PERIOD_CLAIMS, assert_agree

from ruin_exact import CompoundBinomial, InputError, Results, load_results, load_vectors

STORED = Path(__file__).parent / "stored"


def test_results_load_back_without_loss(tmp_path):
    model = CompoundBinomial(PERIOD_CLAIMS, ruin_at_zero=True)
    results = Results.of_ruin(model, [0, "7/3", 5000], [9, None], digits=100)
    results.save(tmp_path / "saved.json")
    loaded = load_results(tmp_path / "saved.json")
    assert loaded.model == model
    assert [(row.u, row.t) for row in loaded][2:4] == [(Fraction(7, 3), 9), (Fraction(7, 3), None)]
    for before, after in zip(results, loaded, strict=True):
        assert before.value in after.value
        assert (after.value.digits, after.value.exact, after.value.method) == (
            before.value.digits,
            before.value.exact,
            before.value.method,
        )


def test_format_1_files_still_open():
    results = load_results(STORED / "results-format-1.json")
    assert len(results) == 4
    for row in results:
        assert_agree(row.value, results.model.ruin_probability(row.u, row.t), 30)
    vectors = load_vectors(STORED / "vectors-format-1.json")
    assert {"cancellation", "deep tail", "tiny loading", "many claims", "conventions"} <= {
        v.difficulty for v in vectors
    }
    for vector in vectors:
        assert_agree(vector.value, vector.model.ruin_probability(vector.u, vector.t, digits=6), 6)


def test_vectors_through_the_command(command, tmp_path):
    assert command("vectors", "--digits", 12, "-o", tmp_path / "v.json")[0] == 0
    first = json.loads((tmp_path / "v.json").read_text())["results"][0]
    assert first["parameters"]["claims"] == {
        "type": "Discrete",
        "probabilities": {"1": "1/2", "2": "3/10", "5": "1/5"},
    }
    assert all(vector.value.digits >= 12 for vector in load_vectors(tmp_path / "v.json"))


@pytest.mark.parametrize(
    "content",
    ["[", '{"format": 2}', '{"format": 1}', '{"format": 1, "model": "", "results": [{"lower": 1}]}'],
)
def test_other_files_are_refused(tmp_path, content):
    (tmp_path / "other.json").write_text(content)
    with pytest.raises(InputError, match=r"other\.json"):
        load_results(tmp_path / "other.json")
