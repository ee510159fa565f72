import pytest

from tests.studies import ROOT
from weakreset import WeakresetError
from weakreset.jobs.graph import StudyJobs
from weakreset.project.configuration import Configuration
from weakreset.workflow.arguments import overrides
from weakreset.workflow.pipeline import Pipeline
from weakreset.workflow.resources import needs


def configured(*files, **overrides):
    return Configuration(ROOT / "config.yaml", files, overrides)


@pytest.fixture(scope="module")
def paper():
    return configured()


def identities(configuration):
    studies = configuration.studies.items()
    return {name: [curve.identity for curve in study.curves] for name, study in studies}


def test_the_targets(paper):
    targets = Pipeline(paper).targets
    figures = {file.stem for file in ROOT.glob("figures/*.pdf")}
    others = {"all", "main", "supplement", "extra", "checks", "numbers", "deposit"}
    assert len(figures) == 17 and figures | others == set(targets)
    assert "figures/fig4.pdf" in targets["main"]
    assert "figures/fig4.pdf" not in targets["supplement"]


def test_only_the_unchanged_paper_writes_to_figures(paper):
    assert paper.figures == "figures"
    assert configured(preset="smoke").figures == "results/smoke/figures"
    assert configured(seed=7, name="mine").figures == "results/mine/figures"


@pytest.mark.parametrize(
    "override",
    [
        {"set": "studies.density.parameters.D=1e-3"},
        {"studies": {"density": {"parameters": {"D": "1e-3"}}}},
    ],
)
def test_a_nested_override_changes_that_value_only(paper, override):
    changed, expected = configured(**override), identities(paper)
    expected["density"] = [expected["density"][0].copy()]
    expected["density"][0]["values"] = [expected["density"][0]["values"][0] | {"D": 0.001}]
    assert identities(changed) == expected
    assert changed.figures == "results/custom/figures"


def test_scale_multiplies_realisations_but_not_shards_or_single_runs(paper):
    scaled = configured(scale="1e2").studies
    assert scaled["cycles"].realisations == 50_000
    assert scaled["cycles"].shard_size == paper.studies["cycles"].shard_size
    assert scaled["pattern"].realisations == scaled["logistic_paths"].realisations == 1


def test_a_study_file_joins_the_workflow(tmp_path):
    (file := tmp_path / "mine.yaml").write_text(f"studies: {{fish: {ROOT}/examples/fishery.yaml}}")
    targets = Pipeline(configured(file)).targets
    assert targets["all"] == targets["fish"]


def test_a_study_that_is_added_to_the_paper_is_not_checked_and_its_name_wins():
    pipeline = Pipeline(configured(studies={"deposit": f"{ROOT}/examples/fishery.yaml"}))
    assert pipeline.targets["deposit"][0] == "results/custom/figures/deposit.pdf"
    assert "deposit" not in [jobs.study.name for jobs in pipeline.check.studies]


def test_a_configuration_without_the_studies_of_an_extra_figure_skips_it(tmp_path):
    text = (ROOT / "config.yaml").read_text("utf-8")
    (file := tmp_path / "config.yaml").write_text(
        text.replace("  search_errors:", "  mine:"), "utf-8"
    )
    figures = Pipeline(Configuration(file)).drawn
    assert "extra_errors" not in figures and {"extra_tails", "mine"} < set(figures)
    file.write_text(text.replace("  cycles:\n", "  mine:\n"), "utf-8")
    with pytest.raises(WeakresetError, match="lacks 'cycles', which the paper needs"):
        Configuration(file)


def test_the_paper_does_without_a_method_that_is_taken_out():
    project = configured(
        set="studies.exit_density.methods=[jump];studies.density.methods=[jump]"
    ).project
    assert "ExitTime" not in project.numbers and "ExitTimeSimulated" in project.numbers
    assert list(project.figures["fig2"].panels[0].methods) == ["jump"]


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ({"sead": 1}, "sead is not a known key. Did you mean 'seed'"),
        ({"preset": "smok"}, "Did you mean 'smoke'"),
        ({"set": "studies.cycle.realisations=5"}, "Did you mean 'cycles'"),
        ({"set": "studies.cycles.realisation=5"}, "Did you mean 'realisations'"),
        ({"set": "studies.cycles.parameters.s=0.05"}, "no effect.*Set curves.s"),
        ({"set": "studies.exit_density.curves.s=[0.05, 0.2]"}, "curves.* must sweep nothing"),
        ({"studies": {"fig1": {"model": "linear"}}}, "fig1 is the name of a target"),
        ({"name": "../elsewhere"}, "not usable as a file name"),
    ],
)
def test_a_mistake_is_refused_with_a_remedy(override, message):
    with pytest.raises(WeakresetError, match=message):
        configured(**override)


def test_a_retry_asks_for_twice_as_much(paper):
    job = Pipeline(paper).studies["density"].solved
    megabytes, minutes = needs(job, attempt=1)
    assert needs(job, attempt=3) == (4 * megabytes, 4 * minutes)


def test_a_merge_is_granted_time_for_each_shard():
    def minutes(shard_size):
        studies = {"search": {"shard_size": shard_size, "realisations": 9000}}
        configuration = Configuration(ROOT / "config.yaml", [], {"studies": studies})
        job = StudyJobs(configuration.studies["search"]).merged
        return needs(job, attempt=1)[1]

    assert minutes(1) > minutes(9000) + 2


def test_repeated_options_add_up_and_values_stay_text():
    line = "fig1 --config preset=smoke set=scale=2 -c2 --config name=2026_12 set=seed=7"
    files, values = overrides(f"{line} --configfile a --configfile b c".split(), ["b", "c"], {})
    changed = configured(**values)
    assert list(map(str, files)) == ["a", "b", "c"] and changed.folder == "results/2026_12"
    assert (changed.studies["cycles"].realisations, changed.studies["cycles"].master_seed) == (
        128,
        7,
    )


def test_null_removes_a_sweep_and_the_keys_of_another_measure(tmp_path):
    (base := tmp_path / "config.yaml").write_text(
        "studies: {fish: {model: logistic, curves: {s: [0.1, 0.2]}, "
        "measure: {kind: stationary, duration: 100}}}"
    )
    change = (
        "curves: {s: null}, parameters: {s: 0.1}, "
        "measure: {kind: moments, duration: null, times: 1}"
    )
    (overlay := tmp_path / "changes.yaml").write_text(f"studies: {{fish: {{{change}}}}}")
    fish = Configuration(base, [overlay]).studies["fish"]
    assert (fish.kind, [curve.swept for curve in fish.curves]) == ("moments", [{}])
