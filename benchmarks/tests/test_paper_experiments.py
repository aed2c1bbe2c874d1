from xml.etree import ElementTree

import numpy as np
import pytest

from benchmarks.paper_experiments import main, measure
from collective.formats.export import preflib_lines
from collective.scheduling import Profile


def test_one_draw_worked_out_on_paper():
    # Two voters want the long job first, and wait 1 each if it is not. The third would wait 5.
    draw = measure(Profile({0: 1, 1: 1}, [[0, 1], [1, 0]], [2, 1]), np.array([5, 1]))
    assert draw.figures == pytest.approx([0, 0, 1, 1, 1 / 3, 1 / 3, 0])
    assert draw.moves["sum-T"].tolist() == [1, -1]


def test_the_command_prints_the_table_and_draws_the_figure(tmp_path, capsys):
    ballots, figure = tmp_path / "town.soc", tmp_path / "figure.svg"
    ballots.write_text("".join(preflib_lines("Town", ["a", "b", "c"], {bytes([1, 2, 3]): 4}.items())))
    main([f"R&D={ballots}", "--draws", "1", "--figure", str(figure)])
    rows = capsys.readouterr().out.splitlines()[2:]
    assert rows[0] == "| R&D | 0.0% | 0.0% | 1.00 | 1.00 | 0.000 | 0.000 | +0.000 |"
    assert [row.split()[1] for row in rows] == ["R&D", "impartial", "mallows"]
    assert {"R&D", "mallows", "sum-T", "max-T"} <= set(ElementTree.parse(figure).getroot().itertext())


def test_a_missing_file_is_named(tmp_path, capsys):
    with pytest.raises(SystemExit, match="1"):
        main([str(tmp_path / "absent.soc")])
    assert "absent.soc" in capsys.readouterr().err
