import pytest

from tests.support import study
from weakreset import WeakresetError
from weakreset.model.document import Document
from weakreset.model.system import BUNDLED
from weakreset.study.planner import plan_curve

STATIONARY = "{model: linear, measure: {kind: stationary, duration: 100}}"


def plan(text, **keys):
    return plan_curve(study(text, **keys)._definition.curves[0])


def test_a_grid_holds_the_numbers_that_a_list_would():
    along = {"alpha": {"from": -0.9, "to": 0.9, "points": 13}}
    values = [point.swept["alpha"] for point in plan(STATIONARY, along=along).points]
    assert (str(values[6]), values[7]) == ("0.0", 0.15)


def test_a_parameter_follows_those_that_define_it():
    (point,) = plan(STATIONARY, parameters={"D": "2*s"}, curves={"s": [0.25]}).points
    assert point.values["D"] == 0.5


def test_defaults_do_not_depend_on_the_realisations():
    assert plan(STATIONARY, realisations=3) == plan(STATIONARY, realisations=3000)


def test_a_seed_comes_from_the_study_or_else_from_its_name():
    first, second = (study(STATIONARY)._definition for _ in range(2))
    assert first.seed == second.seed != type(first)(first.document, "other").seed
    assert study(STATIONARY, seed=5)._definition.seed == 5


def test_an_unstable_fixed_point_gets_a_warning():
    assert not plan(STATIONARY).notes
    assert "unstable" in plan(STATIONARY, parameters={"gamma": 1.1}).notes[0].text


@pytest.mark.parametrize("method", ["sde", "lna"])
def test_a_wait_that_reads_the_time_has_no_expansion(method):
    model = {"events": {"reset": {"rate": None, "wait": "1 + sin(t)/2"}}}
    keys = {"model": Document.read(BUNDLED / "linear.yaml").updated(Document.of(model)).data}
    with pytest.raises(WeakresetError, match=r"reads t.*Try jump"):
        study("measure: {kind: moments, times: 1}", methods=[method], **keys)
    assert method not in study("measure: {kind: moments, times: 1}", **keys)._definition.methods


def test_a_noise_that_vanishes_at_the_start_does_not_shrink_the_step():
    text = """
        model:
          variables: {x: {start: 0, drift: 1 - x, diffusion: x}}
        measure: {kind: moments, times: [10]}"""
    assert plan(text).points[0].dt >= plan(text, start={"x": 1}).points[0].dt / 10
