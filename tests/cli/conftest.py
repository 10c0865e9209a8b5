import shlex
import sys

import pytest

from bucketwheel.cli.main import main


@pytest.fixture
def run(server, tmp_path, monkeypatch, capsys):
    def bucketwheel(line, code=0):
        words = shlex.split(line, comments=True)
        if words[0] not in ("template", "convert"):
            words += ["--server", server.address]
        monkeypatch.setattr(sys, "argv", ["bucketwheel", *words])
        with pytest.raises(SystemExit) as ending:
            main()
        done = capsys.readouterr()
        assert (ending.value.code or 0) == code, done.out + done.err
        return done

    monkeypatch.chdir(tmp_path)
    return bucketwheel
