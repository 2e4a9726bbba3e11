"""Serve a student's folder with JupyterLab."""

import logging
import os
import secrets
import signal
import socket
from pathlib import Path
from typing import Any

from course_lib.classroom.files import UserError

HOST = "127.0.0.1"
FIRST = "lab/tree/notebooks/00_start_here.ipynb"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def drop_lab_views(notebook: dict[str, Any]) -> None:
    """Leave only a lab's picture: without its kernel, the live view reopens as an error."""
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            if "image/png" in output.get("data", {}):
                output["data"].pop(WIDGET_VIEW, None)


def before_saving(model: dict[str, Any], **_: Any) -> None:
    """Jupyter's `pre_save_hook`."""
    if model.get("type") == "notebook" and model.get("content"):
        drop_lab_views(model["content"])


def _address(port: int, token: str) -> str:
    return f"http://{HOST}:{port}/{FIRST}?token={token}"


def _is_free(port: int) -> bool:
    try:
        socket.create_server((HOST, port)).close()
    except OSError:
        return False
    return True


def free_port(wanted: int | None) -> int:
    for port in [wanted] if wanted else range(8888, 9888):
        if _is_free(port):
            return port
    raise UserError(f"Port {port} is busy: choose another with --port, or leave that option out.")


def address_of(folder: Path) -> str | None:
    """Where the folder is served, if it is. Two servers would overwrite each other's saves."""
    from jupyter_server.serverapp import list_running_servers

    for server in list_running_servers():
        if Path(server["root_dir"]).resolve() == folder.resolve() and not _is_free(server["port"]):
            return _address(server["port"], server["token"])
    return None


def _without_news(_handler: Any, page: dict[str, Any]) -> dict[str, Any]:
    news = "@jupyterlab/apputils-extension:announcements"
    return {**page, "disabledExtensions": [*page.get("disabledExtensions", []), news]}


def serve(folder: Path, port: int, browser: bool) -> None:
    """Run JupyterLab on loopback, behind a token, until it is stopped."""
    import zmq
    from jupyterlab.labapp import LabApp

    folder = folder.resolve()
    os.chdir(folder)  # nbgrader, if installed, complains when started anywhere else
    logging.disable(logging.WARNING)  # extensions, such as nbgrader's, have logs of their own
    # Prefer this environment's kernel to any "python3" that the user installed before.
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"
    # These settings take precedence over the user's own Jupyter configuration. They are passed
    # within this process, so the token does not show in the list of processes.
    token = os.environ.get("JUPYTER_TOKEN") or "t" + secrets.token_hex(24)
    encryption = "auto" if zmq.has("curve") else "disabled"  # without it, each kernel warns
    server = LabApp.initialize_server(
        [
            f"--ServerApp.ip={HOST}",
            f"--ServerApp.port={port}",
            "--ServerApp.port_retries=0",
            f"--IdentityProvider.token={token}",
            f"--ServerApp.root_dir={folder}",
            f"--ServerApp.open_browser={browser}",
            f"--LabApp.open_browser={browser}",
            f"--LabApp.default_url=/{FIRST}",
            f"--ContentsManager.pre_save_hook={__name__}.before_saving",
            "--ServerApp.allow_root=True",  # containers often have no other user
            "--Application.log_level=ERROR",
            f"--MappingKernelManager.transport_encryption={encryption}",
        ]
    )
    server.web_app.settings["page_config_hook"] = _without_news
    for stop in (signal.SIGINT, signal.SIGTERM):  # Jupyter's own ask a question, and log
        signal.signal(stop, lambda *_: server.stop(from_signal=True))
    welcome = [
        f"The course is running in {folder}.",
        f"{'If no browser opens, go to' if browser else 'Open'} this address:",
        f"\n    {_address(port, token)}\n",
        "Keep this window open. When you have saved your work, press Ctrl+C here to stop.",
    ]
    server.io_loop.add_callback(print, *welcome, sep="\n", flush=True)  # once it is listening
    server.start()
