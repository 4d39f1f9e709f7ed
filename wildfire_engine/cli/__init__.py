"""The `wildfire` command. The engine loads only when a command runs, so that help is instant."""

import atexit
import gc
import io
import sys

import typer

from wildfire_engine.base.errors import WildfireError
from wildfire_engine.cli import circuits, data, outlook, report, risk, scenarios, scoring, serve

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.callback(invoke_without_command=True)(serve.dashboard)
for command in (
    data.inspect,
    data.update,
    risk.fit,
    risk.forecast,
    outlook.outlook,
    outlook.score_outlooks,
    risk.totals,
    risk.alerts,
    circuits.circuits,
    circuits.harden,
    circuits.shutoffs,
    scoring.evaluate,
    scoring.backtest,
    scoring.reproduce,
    risk.magnitude,
    scenarios.what_if,
    report.report,
):
    app.command()(command)
app.command("import")(data.import_dataset)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may have no α or ×
        sys.stdout.reconfigure(errors="replace")
    # Collecting every library's objects just before the process ends only delays the prompt.
    atexit.register(gc.freeze)
    try:
        app(prog_name="wildfire")
    except WildfireError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
    except MemoryError:
        print(
            "Error: out of memory. Choose a smaller region or a larger cell size.", file=sys.stderr
        )
        sys.exit(2)
