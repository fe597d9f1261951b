"""``sfuc app``: start the dashboard's Streamlit server, reachable from this computer only."""

import os
import signal
import socket
import subprocess
import sys
import time

from sfuc.cli import exit_status
from sfuc.common.paths import APP

ADDRESS = "127.0.0.1"
USUAL_PORTS = range(8501, 8601)
MAX_PORT = 65535

_POLL_SECONDS = 0.05


def run_dashboard(port: int | None = None) -> int:
    """Serve the dashboard until it is interrupted.

    Args:
        port: The port to listen on. By default, the first free one from 8501.

    Returns:
        The exit status: the server's own, or 2 if the port cannot be used.
    """
    if port is None:
        free_ports = (usual for usual in USUAL_PORTS if _port_problem(usual) is None)
        port = next(free_ports, USUAL_PORTS[0])
    if problem := _port_problem(port):
        print(f"Port {port} {problem}. Choose another: sfuc app --port N", file=sys.stderr)
        return exit_status.BAD_INPUT
    with subprocess.Popen(_server_command(port)) as server:
        # Stopping this process must not leave the server running.
        previous_handler = signal.signal(signal.SIGTERM, lambda *_: server.terminate())
        try:
            while server.poll() is None and not _is_listening(port):
                time.sleep(_POLL_SECONDS)
            if server.poll() is None:
                print(f"The dashboard is at http://{ADDRESS}:{port} (Ctrl+C stops it)", flush=True)
            return server.wait()
        except KeyboardInterrupt:
            server.terminate()
            return exit_status.SUCCESS
        finally:
            signal.signal(signal.SIGTERM, previous_handler)


def _server_command(port: int) -> list[str]:
    """The settings are flags, because flags override environment variables and config files."""
    # -P stops files in the working directory from shadowing installed modules.
    streamlit_run = [sys.executable, "-P", "-m", "sfuc.ui.server", "run", str(APP)]
    return [
        *streamlit_run,
        f"--server.address={ADDRESS}",
        f"--server.port={port}",
        "--browser.gatherUsageStats=false",
        "--server.showEmailPrompt=false",
        "--logger.hideWelcomeMessage=true",  # this also hides Streamlit's hints for developers
    ]


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((ADDRESS, port)) == 0


def _port_problem(port: int) -> str | None:
    """Why the server could not listen on the port, or ``None`` if it could."""
    if not 1 <= port <= MAX_PORT:
        return f"is outside 1 to {MAX_PORT}"
    with socket.socket() as probe:
        if os.name != "nt":  # as the server does, so that a port just released counts as free
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((ADDRESS, port))
        except PermissionError:
            return "needs administrator rights"
        except OSError:
            return "is already in use"
    return None
