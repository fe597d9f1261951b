"""Start the dashboard on loopback, from a checkout or an installed wheel."""

import os
import signal
import socket
import subprocess
import sys
import time

from sfuc.common.paths import APP

ADDRESS = "127.0.0.1"
USUAL_PORTS = range(8501, 8601)


def run_dashboard(port: int | None = None) -> int:
    """Serve until interrupted, and return the exit status.

    With no ``port``, the first free one from 8501 is taken. One that cannot be used gives status 2.
    """
    if port is None:
        port = next((usual for usual in USUAL_PORTS if not _obstacle(usual)), USUAL_PORTS[0])
    if obstacle := _obstacle(port):
        print(f"Port {port} {obstacle}. Choose another: sfuc app --port N", file=sys.stderr)
        return 2
    # Flags outrank environment variables and every config file that a user may have. -P keeps
    # the working directory's files from shadowing installed modules.
    command = [sys.executable, "-P", "-m", "sfuc.ui.server", "run", str(APP)]
    command += [f"--server.address={ADDRESS}", f"--server.port={port}"]
    command += ["--browser.gatherUsageStats=false", "--server.showEmailPrompt=false"]
    command += ["--logger.hideWelcomeMessage=true"]  # and with it the offers meant for developers
    with subprocess.Popen(command) as server:
        # Stopping this process must not leave the server behind.
        before = signal.signal(signal.SIGTERM, lambda *_: server.terminate())
        try:
            while server.poll() is None and not _listening(port):
                time.sleep(0.05)
            if server.poll() is None:
                print(f"The dashboard is at http://{ADDRESS}:{port} (Ctrl+C stops it)", flush=True)
            return server.wait()
        except KeyboardInterrupt:
            server.terminate()
            return 0
        finally:
            signal.signal(signal.SIGTERM, before)


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((ADDRESS, port)) == 0


def _obstacle(port: int) -> str | None:
    """Why the port cannot be listened on, or ``None`` if it can."""
    if not 1 <= port <= 65535:
        return "is outside 1 to 65535"
    with socket.socket() as probe:
        if os.name != "nt":  # as the server does, so that a port just given up counts as free
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((ADDRESS, port))
        except PermissionError:
            return "needs administrator rights"
        except OSError:
            return "is already in use"
    return None
