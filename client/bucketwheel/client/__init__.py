"""The Python client. The names below are public, and so are the messages in `bucketwheel.v1`."""

from bucketwheel.client.asynchronous import AsyncClient
from bucketwheel.client.blocking import Client
from bucketwheel.client.charts import Chart
from bucketwheel.client.comparison import Plan, compare_plans
from bucketwheel.client.connection import Tls
from bucketwheel.client.errors import (
    AuthenticationError,
    BucketwheelError,
    FieldViolation,
    InvalidInputError,
    LimitExceededError,
    ServerError,
    UnavailableError,
    UnknownJobError,
    UnknownSolverError,
    UnsuitableSolverError,
)
from bucketwheel.client.files import (
    Conventions,
    FileError,
    FileWarning,
    read_instance,
    read_response,
    read_schedule,
    write_instance,
    write_result,
)
from bucketwheel.client.files.edited_lists import read_work_list
from bucketwheel.client.replanning import (
    Concession,
    Replan,
    remaining_instance,
    remaining_schedule,
    replan,
)
from bucketwheel.client.report import (
    render_check_report,
    render_comparison,
    render_report,
    render_shift_list,
)

__all__ = [
    "AsyncClient",
    "AuthenticationError",
    "BucketwheelError",
    "Chart",
    "Client",
    "Concession",
    "Conventions",
    "FieldViolation",
    "FileError",
    "FileWarning",
    "InvalidInputError",
    "LimitExceededError",
    "Plan",
    "Replan",
    "ServerError",
    "Tls",
    "UnavailableError",
    "UnknownJobError",
    "UnknownSolverError",
    "UnsuitableSolverError",
    "compare_plans",
    "read_instance",
    "read_response",
    "read_schedule",
    "read_work_list",
    "remaining_instance",
    "remaining_schedule",
    "render_check_report",
    "render_comparison",
    "render_report",
    "render_shift_list",
    "replan",
    "write_instance",
    "write_result",
]
