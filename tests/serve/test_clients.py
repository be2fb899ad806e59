"""Clients that are strangers, are silent, stall or leave."""

import resource
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest
from commands import ZIP, scan, wait_until
from services import serving

from fstextract import UsageError
from fstextract.serve.copies import remove_abandoned_copies
from fstextract.serve.settings import Settings


@pytest.fixture(scope="module")
def slip(tmp_path_factory):
    return Path(scan(tmp_path_factory.mktemp("slip") / "a.png", "75001"))


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    def few_files():
        resource.setrlimit(resource.RLIMIT_NOFILE, (128, 128))

    options = "--queue", 1, "--max-megabytes", 1, "--allow-host", "Scans.Example", "--upload-timeout", 300
    with serving(tmp_path_factory.mktemp("service"), *ZIP, *options, preexec_fn=few_files) as running:
        yield running


def copies(service):
    return [path for path in service.log.parent.glob("fstextract-*") if path.stat().st_size]


def wait_until_closed(connection):
    with suppress(ConnectionResetError):
        while connection.recv(4096):
            pass


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "LOCALHOST:9000"}, 200),  # through a tunnel
        ({"Host": "[::1]:8000", "Origin": "http://[::1]:8000"}, 200),
        ({"Host": "scans.example", "Origin": "https://scans.example"}, 200),
        ({"Origin": "https://scans.example:8443"}, 200),  # a proxy that changes Host
        ({"Origin": "https://proxy.example", "Sec-Fetch-Site": "same-origin"}, 200),
        ({"Host": "other.example:8000"}, 403),
        ({"Host": "other.example", "Origin": "http://other.example", "Sec-Fetch-Site": "same-origin"}, 403),
        ({"Host": "127.0.0.1.other.example"}, 403),
        ({"Origin": "http://other.example"}, 403),
        ({"Origin": "http://localhost:3000", "Sec-Fetch-Site": "same-site"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_without_a_token_it_answers_only_to_its_own_names_and_page(service, slip, headers, status):
    posted = service.client.post("/extract", files={"file": slip.read_bytes()}, headers=headers)
    assert (posted.status_code, "75001" in posted.text) == (status, status == 200)
    assert ("--allow-host" in posted.text) == (status == 403)
    for path in ("/", "/choices", "/metrics", "/openapi.json"):
        assert service.client.get(path, headers=headers).status_code == status


def test_another_site_may_link_to_the_page_but_not_post(service):
    headers = {"Sec-Fetch-Site": "cross-site"}
    assert service.client.get("/", headers=headers).status_code == 200
    assert service.client.post("/extract", files={"file": b"scan"}, headers=headers).status_code == 403


@pytest.mark.parametrize("host", ["*", "https://scans.example", "a.example,b.example", ""])
def test_an_allowed_host_is_one_name(host):
    with pytest.raises(UsageError, match="--allow-host"):
        Settings(allowed_hosts=(host,))


@pytest.mark.parametrize("client", ["silent", "stalled"])
def test_more_waiting_clients_than_it_has_files_for_keep_nobody_out(service, slip, client):
    with ExitStack() as stack:
        connect = service.connect if client == "silent" else lambda: service.upload(b"scan", less=20)
        waiting = [stack.enter_context(connect()) for _ in range(130)]
        wait_until_closed(waiting[0])
        assert service.post(slip).status_code == 200
    assert "Too many open files" not in service.log.read_text()


def test_uploads_under_way_take_no_more_room_than_a_full_queue(service, slip):
    refused = service.metric('requests_total{status="503"}')
    with ExitStack() as stack:
        for _ in range(3):
            stack.enter_context(service.upload(bytes(900_000), less=20))
        wait_until(lambda: service.metric('requests_total{status="503"}') == refused + 1)
        assert service.post(slip).status_code == 200


def test_nothing_more_is_done_for_a_client_that_has_left(service, slip):
    (worker := service.worker).suspend()  # as on a page that takes minutes
    with service.upload(slip.read_bytes()):
        wait_until(lambda: service.metric("requests_held") == 1)
        with service.upload(slip.read_bytes()):
            wait_until(lambda: service.metric("requests_held") == 2)
        wait_until(lambda: service.metric("requests_held") == 1)
    assert service.post(slip).status_code == 200
    assert (worker.is_running(), service.metric("requests_held"), copies(service)) == (False, 0, [])
    assert [each["status"] for each in service.events("request")[-3:]] == [499, 499, 200]


def test_idle_connections_are_closed_and_a_killed_services_upload_goes_at_the_next_start(tmp_path, slip, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with serving(tmp_path, *ZIP, "--upload-timeout", 1) as service:
        service.worker.suspend()
        with service.upload(slip.read_bytes()) as waiting:
            for sent in (b"", b"GET /hea", b"GET /health HTTP/1.1\r\nHost: localhost\r\n\r\nGET /hea"):
                with service.connect(sent) as idle:
                    wait_until_closed(idle)
            waiting.setblocking(False)
            with pytest.raises(BlockingIOError):  # it waits for us, and stays open
                waiting.recv(1)
            (copy,) = copies(service)
            remove_abandoned_copies()  # as another service does that starts meanwhile
            service.process.kill(), service.process.wait()
    assert copy.exists()
    with serving(tmp_path, *ZIP):
        assert not copy.exists()
