"""Between `bucketwheel.v1` messages and the model. Decoding is where input is validated."""

from bucketwheel.server.codec.instances import decode_instance, instance_warnings
from bucketwheel.server.codec.schedules import decode_schedule, encode_schedule, encode_violation

__all__ = [
    "decode_instance",
    "decode_schedule",
    "encode_schedule",
    "encode_violation",
    "instance_warnings",
]
