"""Between `bucketwheel.v1` messages and the model. Decoding is where input is validated."""

from bucketwheel.server.codec.instances import decode_instance, instance_warnings
from bucketwheel.server.codec.schedules import decode_schedule, encode_schedule, encode_violation
from bucketwheel.server.codec.work_lists import decode_work_list

__all__ = [
    "decode_instance",
    "decode_schedule",
    "decode_work_list",
    "encode_schedule",
    "encode_violation",
    "instance_warnings",
]
