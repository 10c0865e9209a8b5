"""The commands `job ...`: solves that a server keeps."""

from contextlib import closing
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import grpc
import typer

from bucketwheel.cli.connecting import ServerOptions
from bucketwheel.cli.exits import ExitCode
from bucketwheel.cli.flag_groups import takes_flags
from bucketwheel.cli.instance_options import InstanceOptions, takes_instance_options
from bucketwheel.cli.job_listing import job_lines, state_name
from bucketwheel.cli.printing import complain, say, say_json
from bucketwheel.cli.progress import live_bar
from bucketwheel.cli.results import ResultOptions, exit_unless_planned
from bucketwheel.cli.solve_options import SolveOptions
from bucketwheel.client.connection import DEFAULT_ADDRESS
from bucketwheel.v1 import job_service_pb2 as pb
from bucketwheel.v1.instance_pb2 import Instance

app = typer.Typer(no_args_is_help=True, help="Run solves that outlive the command and the server.")

_CALLERS_FAULTS = {
    grpc.StatusCode[name].value[0]
    for name in ("INVALID_ARGUMENT", "NOT_FOUND", "FAILED_PRECONDITION", "RESOURCE_EXHAUSTED")
}
JobId = Annotated[str, typer.Argument(metavar="ID", help="As `job submit` printed it.")]


class State(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    STOPPED = "stopped"
    FAILED = "failed"


@dataclass(frozen=True, kw_only=True)
class JobServerOptions(ServerOptions):
    """A private server would end with the command, so there always is another."""

    server: Annotated[
        str,
        typer.Option(metavar="HOST:PORT", help="The server to call.", rich_help_panel="Server"),
    ] = DEFAULT_ADDRESS
    plugin_dir: Annotated[Path | None, typer.Option(hidden=True)] = None


takes_server = takes_flags("server_options", JobServerOptions)
takes_results = takes_flags("results", ResultOptions)


@app.command()
@takes_instance_options
@takes_server
@takes_flags("search", SolveOptions)
def submit(
    file: Annotated[Path, typer.Argument(help="The yard: JSON, CSV, TSV or xlsx.")],
    *,
    key: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="Repeating the command with this key makes no new job."),
    ] = None,
    search: SolveOptions,
    server_options: ServerOptions,
    instance_options: InstanceOptions,
) -> None:
    """Hand a yard to the server, and print the job's id."""
    with instance_options.open(file) as instance, server_options.connect() as client:
        start = search.start(client, instance, instance_options.conventions)
        say([client.submit_job(instance, key=key, **search.keywords(), **start).id])


@app.command()
@takes_server
@takes_results
def get(job_id: JobId, *, results: ResultOptions, server_options: ServerOptions) -> None:
    """Print the best plan so far."""
    results.check_paths()
    with server_options.connect() as client:
        job = client.get_job(job_id, include_request=True)
    _deliver(job.request.instance, job, results)


@app.command()
@takes_server
@takes_results
def wait(job_id: JobId, *, results: ResultOptions, server_options: ServerOptions) -> None:
    """Wait for the job's end, and print its plan. Ctrl-C leaves it running."""
    results.check_paths()
    with server_options.connect() as client:
        job = client.get_job(job_id, include_request=True)
        instance = job.request.instance
        asked = job.replan if job.HasField("replan") else job.request
        left = asked.time_limit.ToSeconds() - job.response.elapsed.ToSeconds()
        with closing(client.watch_job(job_id)) as changes, live_bar(max(1, left)) as show:
            for job in changes:
                show(job.response)
    _deliver(instance, job, results)


@app.command()
@takes_server
def stop(job_id: JobId, *, server_options: ServerOptions) -> None:
    """End the job, and keep its best plan for `job get`."""
    with server_options.connect() as client:
        say(job_lines([client.stop_job(job_id)]))


@app.command("list")
@takes_server
def list_jobs(
    *,
    state: Annotated[State | None, typer.Option(help="Only the jobs in this state.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the jobs as JSON.")] = False,
    server_options: ServerOptions,
) -> None:
    """List the jobs, newest first."""
    wanted = pb.JobState.Value(f"JOB_STATE_{state.name}") if state else pb.JOB_STATE_UNSPECIFIED
    with server_options.connect() as client:
        jobs = list(client.list_jobs(state=wanted, page_size=1000))
    if as_json:
        say_json(pb.ListJobsResponse(jobs=jobs))
    else:
        say(job_lines(jobs) if jobs else ["No jobs."])


@app.command()
@takes_server
def delete(job_id: JobId, *, server_options: ServerOptions) -> None:
    """Stop the job and forget it, with its plan."""
    with server_options.connect() as client:
        client.delete_job(job_id)


def _deliver(instance: Instance, job: pb.Job, results: ResultOptions) -> None:
    response = job.response
    if response.HasField("replanning"):
        instance = response.replanning.instance
    if not response.final and not response.HasField("schedule"):
        response.explanation = "The job has found no schedule yet."
    results.show(instance, response)
    written = results.write(instance, response)
    if job.state == pb.JOB_STATE_FAILED:
        complain("Error", f"the job failed: {job.failure.message}")
        raise typer.Exit(
            ExitCode.BAD_INPUT if job.failure.code in _CALLERS_FAULTS else ExitCode.FAILURE
        )
    if not response.final:
        complain("Note", f"the job is still {state_name(job)}")
        response.final = True  # which is no failure here
    exit_unless_planned(response, written=written)
