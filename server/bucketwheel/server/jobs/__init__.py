"""Solves that outlive their connection and their server. docs/jobs.md gives the design."""

from bucketwheel.server.jobs.jobs import Jobs
from bucketwheel.server.jobs.servicer import JOB_SERVICE, JobServicer

__all__ = ["JOB_SERVICE", "JobServicer", "Jobs"]
