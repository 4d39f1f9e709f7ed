"""Opening the dashboard."""

import os
import socket
from typing import Annotated

import typer

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.version import __version__


def _check_port(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such host"
        raise WildfireError(
            f"Cannot listen on {host}:{port}: {cause}. Try --port or --host."
        ) from error


def dashboard(
    context: typer.Context,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="Default: the first free one from 8501.")
    ] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Where and when wildfires are likely to start. With no command, opens the dashboard."""
    if version:
        print(__version__)
        raise typer.Exit
    if context.invoked_subcommand:
        return
    from wildfire_engine.dashboard.server import run_server

    _check_port(host, port or 0)
    run_server(host, port, open_browser=not no_browser)
