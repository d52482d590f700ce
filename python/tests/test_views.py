"""Figures and tables, restyled from Python."""

import copy
import pickle

import networkx
import pytest
import taustar


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    experiment = {
        "name": "views",
        "seeds": 2,
        "standard_figures": False,
        "instances": [{"family": "gnm", "n": [8, 16]}],
        "methods": {"fractional": "lp", "rounding": ["seymour", "spheres"]},
        "figures": [{"name": "mine", "x": "n", "y": "ratio", "series": "rounding", "filter": {"n": 8}, "title": "Old"}],
    }
    return taustar.run(experiment, out=tmp_path_factory.mktemp("views") / "out")


def saved(view, path):
    view.save(path)
    return path.read_text(encoding="utf-8")


def test_a_figure_is_restyled_and_its_folder_is_left_alone(results, tmp_path):
    def files():
        return {file: file.read_bytes() for file in results.folder.rglob("*") if file.is_file()}

    before = files()
    keys = {"labels": {"seymour": r"Layers, $\tau^*$"}, "y_limits": (0.5, None), "x_ticks": range(4, 13, 4)}
    figure = results.figure("mine", title=None, filter={"rounding": "seymour"}, **keys)
    tex = saved(figure, tmp_path / "f.tex")
    assert r"\addlegendentry{Layers, $\tau^*$}" in tex and "ymin=0.5," in tex and "xtick={4,8,12}" in tex
    assert "Old" not in tex and "Old" in saved(results.figures["mine"], tmp_path / "old.tex")
    # The entry's own filter still holds.
    (row,) = saved(figure, tmp_path / "f.csv").splitlines()[1:]
    assert row.startswith(",seymour,8.0,")
    assert files() == before


def test_a_new_figure_and_a_table_have_the_rows_numbers(results, tmp_path):
    worst = results.runs.filter(n=16)["ratio"].max()
    figure = results.figure(x="n", y="ratio", aggregate="max")
    assert f",16.0,{worst}," in saved(figure, tmp_path / "f.csv")
    table = results.table(y="ratio", series="n", columns=["n", "worst"], labels={"worst": r"$\max$"})
    assert table.data.filter(n=16)["worst"].item() == worst
    assert r"$\max$" in saved(pickle.loads(pickle.dumps(table)), tmp_path / "t.tex")


@pytest.mark.parametrize(
    ("name", "keys", "cause"),
    [
        ("yours", {}, "no figure 'yours'; the experiment has 'mine'"),
        ("mine", {"colour": "red"}, "unknown field `colour`"),
        ("mine", {"y_limits": (2, 1)}, "must rise"),
        ("mine", {"y_lines": float("nan")}, "not a finite number"),
        ("mine", {"filter": {"n": 9}}, "There is no figure"),
    ],
)
def test_bad_keys_are_refused(results, name, keys, cause):
    with pytest.raises(taustar.InputError, match=cause):
        results.figure(name, **keys)


def test_a_label_for_nothing_gives_a_warning(results):
    with pytest.warns(UserWarning, match="nothing called 'seymore'") as caught:
        results.figure("mine", labels={"seymore": "Layers"})
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error", "ignore:other runs held the cores")
def test_the_points_of_a_grid_are_told_apart_and_missing_values_are_named(tmp_path):
    def everything(task, beta):
        return task.elements

    experiment = {
        "name": "grid",
        "standard_figures": False,
        "instances": [{"family": "gnm", "n": 8, "columns": {"back": 1}}, {"family": "gnm", "n": 9}],
        "methods": {"rounding": ["seymour", {"method": everything, "beta": [1, 2]}]},
    }
    results = taustar.run(experiment)
    with pytest.warns(UserWarning, match="leaves out 'seymour', which has no beta"):
        assert "seymour" not in saved(results.figure(x="beta", y="ratio", series="rounding"), tmp_path / "f.svg")
    keys = {"y": "ratio", "series": "method", "facet": "back", "labels": {"beta": r"$\beta$"}}
    figure = results.figure(x="n", **keys)
    for view in (figure, results.table(**keys)):
        tex = saved(view, tmp_path / "f.tex")
        assert r"everything $\beta$=2" in tex and "no back" in tex
    # The first three colours of the palette.
    assert all(colour in saved(figure, tmp_path / "f.svg") for colour in ("#0072B2", "#D55E00", "#009E73"))


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda figure: pickle.loads(pickle.dumps(figure))])
def test_plots_and_drawings_are_copied_and_pickled(results, duplicate, tmp_path):
    for figure in (results.figures["mine"], taustar.solve(networkx.DiGraph([(1, 2), (2, 1)])).draw()):
        twin = duplicate(figure)
        assert twin.caption == figure.caption
        for name in ("f.svg", "f.tex"):
            assert saved(twin, tmp_path / name) == saved(figure, tmp_path / name)
        with pytest.raises(taustar.InputError, match=r"\.pdf"):
            twin.save(tmp_path / "f.jpg")
