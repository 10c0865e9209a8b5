"""Who may reach the page, and what it may touch."""

import json
import subprocess
from urllib.parse import urlencode

import pytest

from bucketwheel.client import InvalidInputError
from bucketwheel.web.serving import listen
from tests.support.planning_page import RefusedError, running_site
from tests.support.servers import BUCKETWHEEL

TOKEN = "a token of enough letters"
EXAMPLE = json.dumps({"id": "0123456789", "kind": "example", "terminal": "yard"})
CSV = b"Stockpile,Length\nS1,10\n"


def files(site):
    return sorted(path.name for path in site.folder.iterdir() if path.name != ".bucketwheel")


@pytest.mark.parametrize("path", ["/", "/page.js", "/api/folder", "/api/plan", "/nothing"])
def test_every_answer_has_the_policy(site, path):
    headers = site.request("GET", path).headers
    assert headers["content-security-policy"].startswith("default-src 'none'; script-src 'self';")
    assert "frame-ancestors 'none'" in headers["content-security-policy"]
    assert headers["x-content-type-options"] == "nosniff"


@pytest.mark.parametrize(
    ("host", "status"),
    [
        *((host, 200) for host in ("localhost:80", "127.0.0.1", "[::1]:8750")),
        *((host, 403) for host in ("other.test", "localhost.other.test", "x@localhost", "[", "")),
    ],
)
def test_it_answers_only_to_the_names_of_loopback(site, host, status):
    assert site.request("GET", "/api/folder", headers={"Host": host}).status == status


@pytest.mark.parametrize("origin", [None, "null", "http://other.test", "http://127.0.0.1:1"])
def test_another_site_cannot_send_a_command_or_a_file(site, origin):
    headers = {"Origin": origin} if origin else {}
    assert site.request("POST", "/api/command", EXAMPLE, headers).status == 403
    assert site.request("PUT", "/api/file?name=a.csv", CSV, headers).status == 403
    assert files(site) == []


def test_another_site_may_link_to_the_page_but_not_fetch_from_it(site):
    elsewhere = {"Sec-Fetch-Site": "cross-site"}
    assert site.request("GET", "/", headers=elsewhere).status == 200
    assert site.request("GET", "/api/folder", headers=elsewhere).status == 403


@pytest.mark.parametrize(("token", "why"), [(None, "needs a token"), ("short", "at least 16")])
def test_it_does_not_listen_beyond_loopback_without_a_sound_token(token, why):
    with pytest.raises(InvalidInputError, match=why):
        listen("0.0.0.0", 0, token)


def test_a_token_is_given_once_and_then_kept_in_a_cookie(server, tmp_path):
    with running_site(tmp_path, "--server", server.address, "--page-token", TOKEN) as site:
        for path in ("/", "/api/folder", "/?token=wrong", "/?token=%C3%A9"):
            assert site.request("GET", path).status == 401
        entry = site.request("GET", f"/?{urlencode({'token': TOKEN})}")
        assert (entry.status, entry.headers["location"]) == (303, "/")
        assert "HttpOnly; Max-Age=" in entry.headers["set-cookie"]
        known = {"Cookie": entry.headers["set-cookie"].split(";")[0], "Host": "planner.test"}
        assert site.request("GET", "/api/folder", headers=known).status == 200
        foreign = known | {"Origin": "http://other.test"}
        assert site.request("POST", "/api/command", EXAMPLE, foreign).status == 403


@pytest.mark.parametrize(
    "name",
    [
        *("../out.csv", "a/b.csv", "a\\b.csv", "C:a.csv", ".bucketwheel/a.csv", ".a.csv", ""),
        *("a\0.csv", "a\n.csv", "nul.csv", "~$a.xlsx", "a.py", "a" * 300 + ".csv"),
    ],
)
def test_a_name_that_is_no_plain_file_of_the_folder_is_refused(site, name):
    with pytest.raises(RefusedError, match=r"^400"):
        site.upload(name, CSV)
    for what in ("yard", "plan"):
        with pytest.raises(RefusedError, match=r"^400"):
            site.view(what, name)
    assert files(site) == []
    assert not (site.folder.parent / "out.csv").exists()


def test_a_copy_or_a_what_if_cannot_be_named_out_of_the_folder(site, planned):
    plan = planned()
    with pytest.raises(RefusedError, match="a name cannot"):
        site.act(plan, "copy", name="../out")
    with pytest.raises(RefusedError, match="a name cannot"):
        site.act(plan, "what-if", name="../out", entries=[], seconds=1)
    assert files(site) == ["plan.json", "yard.xlsx"]


def test_a_link_is_neither_read_nor_written(site, tmp_path):
    (outside := tmp_path / "outside.csv").write_bytes(CSV)
    (site.folder / "link.csv").symlink_to(outside)
    assert site.view("folder")["yards"] == []
    with pytest.raises(RefusedError, match="is a link"):
        site.view("yard", "link.csv")
    with pytest.raises(RefusedError, match="is a link"):
        site.upload("link.csv", b"other")
    assert outside.read_bytes() == CSV


def test_an_upload_past_the_limit_is_refused_before_it_is_sent(site):
    headers = {"Origin": site.address, "Content-Length": str(32 * 2**20 + 1)}
    answer = site.request("PUT", "/api/file?name=a.csv", None, headers)
    assert (answer.status, files(site)) == (413, [])
    assert b"the limit is 32 MB" in answer.body


def test_a_body_that_declares_no_size_is_cut_off_at_the_limit(site):
    assert site.request("POST", "/api/command", iter([b" " * (2**20 + 1)])).status == 413


@pytest.mark.parametrize(
    "body",
    [
        *("", "[]", "{}", '{"id": "0123456789", "kind": "solve", "yard": "a.csv", "seconds": NaN}'),
        '{"id": "0123456789", "kind": "example", "terminal": "../yard"}',
        '{"id": "0123456789", "kind": "undo", "plan": "none.json", "base": ""}',
    ],
)
def test_a_malformed_command_is_refused(site, body):
    assert site.request("POST", "/api/command", body).status == 400


@pytest.mark.parametrize("same", ["folder", "port"])
def test_a_second_server_is_told_what_is_taken(site, server, tmp_path, same):
    folder, port = (site.folder, 0) if same == "folder" else (tmp_path, site.port)
    flags = ["--no-browser", "--server", server.address, "--port", str(port)]
    ended = subprocess.run([BUCKETWHEEL, "web", folder, *flags], capture_output=True, text=True)
    assert ended.returncode == 2
    assert {"folder": "has this folder open", "port": "already in use"}[same] in ended.stderr
