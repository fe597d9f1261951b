"""The launcher's choice of port and address. The browser tests run the server that it starts."""

import socket
import subprocess
import sys
import tomllib
from unittest.mock import MagicMock

import pytest
from streamlit import net_util
from streamlit.web.server.server_util import is_url_from_allowed_origins

from sfuc.cli import launch
from sfuc.common.paths import ROOT
from sfuc.ui.server import stay_offline


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as holder:
        yield holder.getsockname()[1]


def test_a_port_that_cannot_be_used_gets_a_message(busy_port, capsys):
    assert launch.run_dashboard(busy_port) == 2
    assert f"Port {busy_port} is already in use" in capsys.readouterr().err
    assert launch.run_dashboard(70000) == 2
    assert "outside 1 to 65535" in capsys.readouterr().err


def test_the_first_free_port_is_served_on_loopback_without_statistics(busy_port, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as holder:
        free_port = holder.getsockname()[1]
    monkeypatch.setattr(launch, "USUAL_PORTS", [busy_port, free_port])
    monkeypatch.setattr(subprocess, "Popen", started := MagicMock())
    launch.run_dashboard()
    flags = set(started.call_args.args[0])
    assert {f"--server.port={free_port}", "--server.address=127.0.0.1"} <= flags
    assert "--browser.gatherUsageStats=false" in flags


def test_a_foreign_page_sets_off_no_lookup_of_the_public_address(monkeypatch):
    monkeypatch.setattr(net_util, "get_internal_ip", lambda: "127.0.0.1")
    monkeypatch.setattr(net_util, "get_external_ip", lookup := MagicMock(return_value=None))
    assert not is_url_from_allowed_origins("http://elsewhere.invalid") and lookup.call_count == 1
    stay_offline()
    assert not is_url_from_allowed_origins("http://elsewhere.invalid") and lookup.call_count == 1


def test_streamlit_run_is_as_private_as_the_launcher():
    settings = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    assert settings["server"]["address"] == "127.0.0.1"
    assert settings["browser"]["gatherUsageStats"] is False


def test_staying_offline_survives_a_streamlit_that_has_moved_the_lookup(monkeypatch):
    monkeypatch.delattr(net_util, "get_external_ip")
    stay_offline()
    assert net_util.get_external_ip() is None
    monkeypatch.setitem(sys.modules, "streamlit.net_util", None)
    stay_offline()
