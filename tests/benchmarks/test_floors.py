"""A floor under each figure of docs/benchmarks.md, so that no change lowers one unseen."""

from dataclasses import asdict

import pytest

from benchmarks import fitter
from benchmarks.fit_weights import all_examples, fitted, held_out
from benchmarks.known_answers import changes_with_pose, wrong_answers
from benchmarks.public import SETS, products
from masp_cad.model.weights import Weights

LEAST = {"Orders kept": 0.93, "Groups built": 0.55, "Whole": 0.9, "Apart": 0.99, "Base": 0.85}
MOST = {"Lone starts": 0.02, "Uphill": 0.015, "Locked": 0.036, "Split joints": 0.02, "Falls": 0.002}


@pytest.fixture(scope="module")
def meshes(data, tmp_path_factory):
    return tmp_path_factory.mktemp("meshes")


def shares(results):
    return {name: number / of for name, (number, of, _) in fitter.totals(results).items() if of}


@pytest.mark.parametrize("seed", range(4, 8))
def test_a_generated_product_gets_its_known_answer(seed):
    assert wrong_answers(seed) == []


@pytest.mark.long
def test_most_generated_products_get_their_known_answer():
    assert sum(not wrong_answers(seed) for seed in range(100, 140)) >= 37


@pytest.mark.long
@pytest.mark.parametrize("seed", range(3))
def test_no_module_or_base_changes_with_pose_order_or_unit(seed):
    assert changes_with_pose(seed) == []


@pytest.mark.long
def test_the_public_products_keep_their_figures(meshes):
    examples = all_examples(meshes, 2)
    for judgement, weights in asdict(fitted(examples)).items():
        assert asdict(Weights())[judgement] == pytest.approx(weights, abs=0.25)

    trial = fitter.Trial(weights=held_out(examples), meshes=meshes)
    labelled = [each for folder in SETS for each in products(folder) if each.labels]
    results = list(fitter.measured(labelled, trial, 2))
    figures = shares(results)
    assert [name for name, least in LEAST.items() if figures[name] < least] == []
    assert [name for name, most in MOST.items() if figures[name] > most] == []
    assert fitter.mean_efficiency(results) > 0.9

    nameless = shares(list(fitter.measured(labelled, trial._replace(names_hidden=True), 2)))
    assert (nameless["Hardware"] >= 0.95, nameless["Plain"] >= 0.99) == (True, True)


@pytest.mark.long
def test_the_trolleys_prop_nothing_and_balance(meshes):
    trolleys = [each for folder in SETS for each in products(folder, ["trolley"])]
    for each in fitter.measured(trolleys, fitter.Trial(meshes=meshes)):
        faults = [each.scores[name].cases for name in ("Propped", "Unusual", "No way in")]
        assert (faults, each.efficiency >= 0.85) == ([(), (), ()], True), each.name
