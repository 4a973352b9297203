from pathlib import Path

from extract_engine.command import server


def test_serve_passes_its_arguments_on(command, write_walk, monkeypatch):
    calls = []
    monkeypatch.setattr(server, "serve", lambda files, **options: calls.append((files, options)))
    write_walk()
    assert command("walk.csv", "--port", "8123", "--workspace", "w", "--no-browser").status == 0
    options = {"host": "127.0.0.1", "port": 8123, "workspace": Path("w"), "open_browser": False}
    assert calls == [([Path("walk.csv")], options)]


def test_a_backup_of_nothing_is_an_error(command):
    run = command("backup", "copy", "--workspace", "absent")
    assert (run.status, run.err.startswith("error:"), Path("copy").exists()) == (1, True, False)
