"""Gives each test a fresh board. Start `scantwin serve`, and run `python3 -m pytest examples/python`."""
import pytest

from twin import Board, compile_protos


@pytest.fixture(scope="session")
def api(tmp_path_factory):
    try:
        return compile_protos(tmp_path_factory.mktemp("stubs"))
    except SystemExit as reason:
        pytest.exit(str(reason), 1)


@pytest.fixture
def board(api):
    opened = Board(api, chip="lm98722", ideal=True)
    yield opened
    opened.close()
