"""The installed package, as its users call it. `.ci/run python` installs it and runs these."""

import _thread
import dataclasses
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy
import pandas
import pytest

import voltplan

QUICK = {"search.effort": 0.01}
ENDLESS = {"search.effort": 1000}
COMMAND = Path(sys.executable).with_name("voltplan")


def pair():
    return {
        "chip_voltage": 1.2,
        "blocks": {
            "a": {"width": 2, "height": 2, "voltages": [0.8, 1.2], "power": [1, 3]},
            'b "é"\\.': {"area": numpy.float32(4), "voltages": numpy.array([1.2]), "power": (5,)},
        },
        "nets": {"n": ["a", 'b "é"\\.']},
    }


@pytest.fixture(scope="module")
def demo():
    return voltplan.plan(voltplan.load(None, QUICK))


def test_the_package_and_its_command_find_the_same_floorplan(tmp_path):
    subprocess.run([COMMAND, "init"], cwd=tmp_path, check=True)
    run = [COMMAND, "run", "chip.toml", "--set", "voltage.islands=1", "--set", "search.effort=0.02"]
    subprocess.run(run, cwd=tmp_path, check=True)
    problem = voltplan.load(tmp_path / "chip.toml", {"voltage.islands": 1, "search.effort": 0.02})
    plan, stored = voltplan.plan(problem, threads=1), voltplan.read_result(tmp_path / "out/chip")
    assert plan.check() == [] and plan.blocks == stored.blocks
    assert plan.metrics == json.loads((tmp_path / "out/chip/result.json").read_text())["metrics"]
    assert subprocess.run([COMMAND, "check", "nothing"], cwd=tmp_path, check=False).returncode == 2


def test_a_dict_is_a_design_and_any_floorplan_of_it_is_judged():
    problem = voltplan.load(pair())
    first, second = problem.blocks
    assert (first.width, first.power, second.width, second.area) == (2, [1, 3], None, 4)
    assert problem.nets[0].pins == ["a", 'b "é"\\.'] and problem.outline is None
    blocks = [
        voltplan.PlacedBlock(second.name, numpy.int64(3), 0, 2, 2),
        voltplan.PlacedBlock("a", 0, 0, 2, 2),
    ]
    plan = problem.place(blocks, [voltplan.Island(0, 0, 2, 2, voltage=0.8)])
    assert plan.check() == [] and plan.outline == (5, 2)
    assert (plan.metrics["hpwl"], plan.metrics["power"], plan.blocks[0].island) == (3, 6, 0)
    (overlap,) = problem.place([dataclasses.replace(blocks[0], x=1), blocks[1]]).check()
    assert "overlaps" in overlap
    assert numpy.isnan(problem.place(blocks[:1]).metrics["hpwl"])


def test_bad_input_raises_our_message_and_an_oddity_warns(demo):
    for call, message in [
        (lambda: voltplan.load(None, {"voltage.island": 3}), "did you mean"),
        (lambda: voltplan.load({**pair(), "nets": {"n": ["a", "c"]}}), "`c`"),
        (lambda: voltplan.load(pair(), {"blocks.a.width": float("nan")}), "finite"),
        (lambda: voltplan.load("no such file.toml"), "no such file"),
        (lambda: demo.problem.place([voltplan.PlacedBlock("a", float("nan"), 0, 1, 1)]), "finite"),
        (lambda: demo.problem.place([voltplan.PlacedBlock("a", 0, 0, 1, 1, "up")]), "`up`"),
        (lambda: demo.export("gds"), "no format"),
        (demo.timing, "no cycle time"),
    ]:
        with pytest.raises(voltplan.Error, match=message):
            call()
    with pytest.warns(voltplan.InputWarning, match="no power table"):
        voltplan.load({"blocks": {"a": {"area": 1}}}, {"voltage.islands": 2})


def test_pandas_takes_metrics_blocks_and_sweeps(demo):
    assert pandas.Series(demo.metrics)["hpwl"] > 0
    assert pandas.DataFrame(demo.blocks).set_index("name").loc["l3", "width"] in (1000, 1700)
    assert len(pandas.DataFrame(demo.history)) > 1
    done = []
    axes = {"voltage.islands": numpy.arange(2), "search.seed": [1, 2]}
    runs = pandas.DataFrame(
        voltplan.sweep(pair(), axes, QUICK, progress=lambda *own: done.append(own))
    )
    assert list(runs["power"]) == [8, 8, 6, 6] and runs["legal"].all() and done[-1] == (4, 4)


def test_plans_and_reports_show_as_pictures_and_keep_in_files(demo, tmp_path):
    assert demo._repr_svg_() == demo.svg()._repr_svg_() != demo.svg(nets=True)
    assert "modem" in demo.svg() and "<html" in demo.html()
    assert voltplan.read_result(demo.save(tmp_path)).blocks == demo.blocks
    assert pickle.loads(pickle.dumps(demo)).metrics == demo.metrics
    (tmp_path / "demo.pl").write_text(demo.export("pl")["floorplan.pl"])
    assert demo.problem.read_placement(tmp_path / "demo.pl").metrics == pytest.approx(demo.metrics)
    heat = demo.thermal({"thermal.limit": "46 C"})
    assert not heat.passes and heat.figures["peak_temperature"] > 319.15
    assert "Temperature (K)" in heat._repr_svg_() and len(heat.data["blocks"]) == len(demo.blocks)
    heat.save(tmp_path)
    assert (tmp_path / "thermal.json").exists()


def test_each_analysis_runs(demo):
    assert demo.grid().figures["worst_drop"] > 0
    assert demo.route().figures["routed_length"] > 0
    assert demo.decap({"technology.cycles": 1, "technology.pitch": 600}).plan is not None
    assigned = demo.assign({"voltage.method": "per-block"}).plan
    assert assigned.islands == [] and len(assigned.regroup(islands=2).plan.islands) <= 2
    assert voltplan.diff(demo, assigned).figures["greatest_move"] == 0
    assert demo.problem.supplies(2).figures["power"] <= demo.supplies(2).figures["power"]
    assert demo.balance(4).passes and demo.problem.balance(4).passes


def test_a_custom_term_steers_the_search_and_its_exception_arrives():
    problem = voltplan.load(None, QUICK)
    cornered = problem.with_term(
        "far",
        lambda blocks: blocks[0].x + blocks[0].y,
        blocks=["modem"],
        scale=1000,
        weight=2,
        pulls=lambda blocks: [(0, (0, 0), 1.0)],
    )
    plan = voltplan.plan(cornered)
    assert plan.check() == [] and plan.term_metrics["far"] < 0.1 * plan.outline[0]
    with pytest.raises(ZeroDivisionError):
        voltplan.plan(voltplan.load(None, ENDLESS).with_term("bad", lambda blocks: 1 / 0))
    with pytest.raises(voltplan.Error, match="did you mean `modem`"):
        problem.with_term("typo", lambda blocks: 0, blocks=["modme"])


def test_progress_is_reported_on_the_callers_thread():
    seen = []
    plan = voltplan.plan(
        voltplan.load(None, QUICK),
        progress=lambda done, cost: seen.append((done, cost, threading.get_ident())),
    )
    assert seen[-1][:2] == (1, plan.metrics["cost"])
    assert {own[2] for own in seen} == {threading.get_ident()}


@pytest.fixture
def interruptible():
    """A shell's background job ignores SIGINT, and then no Ctrl-C would ever arrive."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_other_threads_run_during_a_search_and_ctrl_c_ends_it(interruptible):
    problem = voltplan.load(None, ENDLESS)
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        voltplan.plan(problem)
    # The search would use the processor for many minutes, had it not been stopped.
    for _ in range(100):
        before = time.process_time()
        time.sleep(0.3)
        if time.process_time() - before < 0.01:
            return
    pytest.fail("the search goes on")


@pytest.mark.skipif(os.name != "posix", reason="it sends a signal")
def test_ctrl_c_lets_the_command_write_its_best_floorplan(tmp_path):
    run = subprocess.Popen([COMMAND, "run", "--set", "search.effort=1000"], cwd=tmp_path)
    while not (tmp_path / "out/demo").exists():
        assert run.poll() is None
        time.sleep(0.1)
    time.sleep(1)
    run.send_signal(signal.SIGINT)
    assert run.wait() == 0 and voltplan.read_result(tmp_path / "out/demo").check() == []


def test_a_path_in_place_of_a_problem_or_a_plan_says_what_is_needed():
    with pytest.raises(TypeError, match="a Problem, as `voltplan.load` returns, not str"):
        voltplan.plan("chip.toml")
    with pytest.raises(TypeError, match="a Plan, as `voltplan.plan` returns, not str"):
        voltplan.diff("out/old", "out/new")
