"""`python -m benchmarks`: one benchmark by name or, with no name, all of them."""

from pathlib import Path
from typing import Annotated

import typer

from benchmarks import (
    any_delay,
    cases,
    delay,
    fresh,
    jobs,
    latency,
    load,
    page,
    quays,
    rolling,
    scaling,
    soundness,
    steadiness,
    versus,
)

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"
YARDS, RESULTS = CASES / "yards.jsonl", ROOT / "build"
ROUNDED = {"terminals": 0.01, "weeks": 0.01, "cycles": 0.1}
"""The minutes to which the reference values of these files hold."""
CaseFile = Annotated[Path, typer.Argument(exists=True, dir_okay=False)]

app = typer.Typer(add_completion=False, help="With no command, runs them all.")
app.command("fresh", help=fresh.__doc__)(fresh.run)
app.command("fresh-delay", help=delay.fresh.__doc__)(delay.fresh)
app.command("versus-delay", help=delay.versus.__doc__)(delay.versus)
app.command("any-terminal", help=any_delay.fresh.__doc__)(any_delay.fresh)
app.command("any-cases", help=any_delay.given.__doc__)(any_delay.given)
app.command("deadlines", help=any_delay.deadlines.__doc__)(any_delay.deadlines)
app.command("steadiness", help=steadiness.__doc__)(steadiness.run)
app.command("rolling", help=rolling.__doc__)(rolling.run)
app.command("scaling", help=scaling.__doc__)(scaling.run)
app.command("scaling-ports", help=scaling.ports.__doc__)(scaling.ports)
app.command("latency", help=latency.__doc__)(latency.run)
app.command("page", help=page.__doc__)(page.run)
app.command("load", help="Mixed calls during plugin swaps and worker kills.")(load.run)
app.command("soundness", help="Every bound against exact optima.")(soundness.run)


@app.command("cases", help=cases.__doc__)
def run_cases(
    files: Annotated[list[Path], typer.Argument(exists=True, dir_okay=False)],
    time_limit: float = 10,
    tolerance: Annotated[float, typer.Option(help="In minutes; at least 1e-6 relative.")] = 0,
) -> None:
    raise typer.Exit(0 if cases.run(files, time_limit, tolerance) else 1)


@app.command("jobs", help=jobs.__doc__)
def run_jobs(
    count: Annotated[int, typer.Option(min=1, max=1000)] = 200,
    kills: Annotated[int, typer.Option(min=1, max=100)] = 20,
) -> None:
    raise typer.Exit(0 if jobs.run(count, kills) else 1)


@app.command("quays", help=quays.__doc__)
def run_quays(
    file: Annotated[
        Path | None, typer.Argument(exists=True, dir_okay=False, help="Default: fresh quays.")
    ] = None,
    time_limit: float = 10,
    first_seed: int = delay.FIRST_SEED,
) -> None:
    raise typer.Exit(0 if quays.run(file, time_limit, first_seed) else 1)


@app.command("versus", help=versus.__doc__)
def run_versus(file: CaseFile = YARDS, out: Path = RESULTS) -> None:
    versus.run(file, out)


@app.callback(invoke_without_command=True)
def run_all(context: typer.Context) -> None:
    if context.invoked_subcommand:
        return
    scaling.run()
    scaling.ports()
    latency.run()
    page.run()
    fresh.run()
    versus.run(YARDS, RESULTS)
    versus.publish(RESULTS, ROOT)
    delay.fresh()
    any_delay.fresh()
    any_delay.deadlines()
    delay.versus([CASES / "cycles.jsonl"])
    files = sorted(CASES.glob("*.jsonl"))
    reached = [cases.run([path], 10, ROUNDED.get(path.stem, 0)) for path in files]
    reached.append(quays.run(None, 10))
    load.run()
    reached.append(jobs.run())
    soundness.run()
    raise typer.Exit(0 if all(reached) else 1)


if __name__ == "__main__":
    app()
