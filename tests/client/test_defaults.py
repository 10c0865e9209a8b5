import pytest

from bucketwheel.client.defaults import pass_time, rails_of, reclaimers_of
from bucketwheel.server.codec import decode_instance
from tests.support.instances import load_cases, message_from

PARTLY_GIVEN = {
    "padLength": 100,
    "travelSpeed": 10,
    "reclaimSpeed": 2,
    "stockpiles": [
        {"id": "by speed", "length": 10, "tonnes": 5},
        {"id": "by time", "length": 10, "reclaimTime": 7},
    ],
    "rails": [
        {},
        {"pads": ["North"], "reclaimers": [{"id": "M", "home": 30, "downtimes": [{"endTime": 5}]}]},
    ],
}
CASES = [case["instance"] for name in ("paper", "terminals") for case in load_cases(name)]


@pytest.mark.parametrize("given", [PARTLY_GIVEN, *CASES])
def test_the_client_fills_in_the_same_defaults_as_the_server(given):
    message = message_from(given)
    model = decode_instance(message)

    def described(machine):
        stops = [(stop.start_time, stop.end_time, stop.position) for stop in machine.downtimes]
        return machine.id, machine.home, machine.position, sorted(stops)

    assert [tuple(rail.pads) for rail in rails_of(message)] == [rail.pads for rail in model.rails]
    assert list(map(described, reclaimers_of(message))) == list(map(described, model.reclaimers))
    times = [pass_time(message, stockpile) for stockpile in message.stockpiles]
    assert times == pytest.approx([stockpile.duration for stockpile in model.stockpiles])
    assert message == message_from(given)
