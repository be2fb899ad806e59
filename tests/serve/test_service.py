import json
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx
import jsonschema
import pytest
from commands import ZIP, ZIPS, runner, scan, wait_until
from PIL import Image
from services import serving

from fstextract import UsageError
from fstextract.pipeline import Options
from fstextract.serve.queries import Offer
from fstextract.serve.settings import Settings

TOKEN = "a-test-token"


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    folder = tmp_path_factory.mktemp("service")
    (folder / "towns.csv").write_text("zip,town\n75001,Paris\n54320,Maxéville\nsecret,Nowhere\n", encoding="utf-8")
    limits = "--queue", 1, "--max-pages", 3, "--max-megabytes", 1
    with serving(folder, *ZIP, "--known", f"zip={folder / 'towns.csv'}", *limits, token=TOKEN) as running:
        yield running


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return runner(capsys)


def values(response):
    assert response.status_code == 200, response.text
    return [field["value"] for page in response.json()["pages"] for field in page["fields"]]


def test_its_records_are_the_command_lines_and_fit_its_openapi(service, run):
    known = f"zip={service.log.with_name('towns.csv')}"
    for query, options in {
        "": [*ZIP, "--known", known],
        "pattern=3\\d{4}&nbest=2&pages=2-&crop=true": ["--pattern", "3\\d{4}", "--nbest", 2, "--pages", "2-", "--crop"],
    }.items():
        answer = service.post(scan("reçu.pdf", *ZIPS), query).json()
        assert answer == {"pages": [*map(json.loads, run("reçu.pdf", *options, "--format", "jsonl")[1].splitlines())]}
    described = service.client.get("/openapi.json").json()
    operation = described["paths"]["/extract"]["post"]
    jsonschema.validate(answer, described | operation["responses"]["200"]["content"]["application/json"]["schema"])
    assert {"field", "region", "pattern"} <= {each["name"] for each in operation["parameters"]}


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("pattern=(1", "--pattern"),
        ("field=zap", "Did you mean 'zip'"),
        ("feild=zip", "Did you mean 'field'"),
        ("nbest=many", "--nbest"),
        ("zone=1,2", "--zone"),
        ("region=FR&region=US", "'FR' and 'US', and takes one"),
        ("pages=1&pages=2", "Give it once"),
        ("crop=perhaps", "true or false"),
        *((f"{name}=towns.csv", "can't name a file") for name in ("template", "grammar", "keywords", "model", "known")),
        ("field=./mine.toml", "can't name a file"),
        ("ask=Name=mine.toml", "can't name a file"),
    ],
)
def test_a_bad_query_is_refused_with_its_cause(service, run, query, cause):
    response = service.post(scan("a.png", ""), query)
    assert response.status_code == 400
    assert cause in response.json()["error"]


def test_a_list_applies_under_a_fields_other_name_and_beside_other_fields(service, run):
    (field,) = service.post(scan("a.png", "75001"), "field=postcode&field=phone").json()["pages"][0]["fields"]
    assert field["known"] == {"town": "Paris"}


def test_what_the_region_lacks_is_named_in_the_answer(service, run):
    path = scan("a.png", "75001")
    (warning,) = service.post(path, "ask=Tel=phone&ask=Code=zip&region=AO").json()["warnings"]
    assert "'Code' is left out" in warning
    (warning,) = service.post(path, "field=zip&field=phone&region=AO").json()["warnings"]
    assert "'zip' has no form for AO" in warning


def test_a_bad_file_is_refused_with_its_cause(service, run):
    Path("note.txt").write_text("Dear Sir"), Path("big.png").write_bytes(bytes(2 * 10**6))
    Image.new("1", (13_000, 13_000)).save("vast.tif", compression="group4")
    image = Path(scan("a.png", "75001")).absolute()
    Path("a.xml").write_text(f'<PcGts><Page imageFilename="{image}"/></PcGts>')
    for name, status, cause in [
        ("note.txt", 422, "not a readable image"),
        ("a.xml", 422, "Give the image itself"),
        ("big.png", 413, "more than 1 MB"),
        ("vast.tif", 413, "million pixels"),
        (scan("long.tif", *[""] * 4), 413, "more than 3 pages"),
    ]:
        response = service.post(name)
        assert (response.status_code, cause in response.json()["error"]) == (status, True), response.text
    assert "multipart `file`" in service.client.post("/extract", content=b"scan").json()["error"]
    start = b'--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\n'
    headers = {"Content-Type": "multipart/form-data; boundary=b"}
    assert service.client.post("/extract", content=iter([start, bytes(2 * 10**6)]), headers=headers).status_code == 413
    assert service.client.post("/extract", content=b"no parts", headers=headers).status_code == 400


def test_all_that_tells_of_the_data_needs_the_token(service):
    with httpx.Client(base_url=service.url, headers={"Authorization": "Bearer other"}, trust_env=False) as stranger:
        assert [stranger.get(path).status_code for path in ("/health", "/", "/metrics", "/choices")] == [
            200,
            200,
            401,
            401,
        ]
        assert stranger.head("/health").status_code == 200
        assert stranger.post("/extract", files={"file": b"scan"}).status_code == 401


def test_with_a_token_it_answers_to_any_name(service):
    headers = {"Host": "scans.example", "Origin": "https://office.example"}
    assert service.client.get("/choices", headers=headers).status_code == 200


def test_only_a_loopback_address_may_go_without_a_token():
    for host in ("127.0.0.1", "::1", "localhost"):
        assert Settings(host).token is None
    for host in ("0.0.0.0", "::", "", "mailroom"):  # settings open no socket
        with pytest.raises(UsageError, match="needs a token"):
            Settings(host)


def test_a_port_in_use_is_named(service, run):
    code, _, err = run("serve", *ZIP, "--port", service.url.rpartition(":")[2])
    assert (code, "Give another --host or --port" in err) == (2, True)


def test_a_request_that_says_what_to_find_replaces_the_defaults():
    offer = Offer(Options(template=Path("forms/claim.toml"), region="FR", nbest=2))
    assert offer.parse([("field", "zip")]).options == Options(["zip"], region="FR", nbest=2)
    assert offer.parse([("template", "claim")]).options == offer.parse([]).options == offer.defaults
    offer = Offer(Options(template=[Path("a.toml"), Path("b.toml")]))
    assert offer.parse([("template", "a"), ("template", "b")]).options == offer.defaults
    offer = Offer(Options(keywords=Path("words.txt")))
    assert [offer.parse([("field", name)]).options.keywords for name in ("zip", "keyword")] == [None, Path("words.txt")]


def test_a_full_queue_refuses_at_once_and_a_dead_worker_is_replaced(service, run):
    path, worker = Path(scan("a.png", "75001")).absolute(), service.worker
    worker.suspend()
    with ThreadPoolExecutor(2) as clients:
        held = [clients.submit(service.post, path) for _ in range(2)]
        wait_until(lambda: service.metric("requests_held") == 2)
        refusal = service.post(path)
        worker.kill()
        assert [values(each.result()) for each in held] == [["75001"]] * 2
    assert (refusal.status_code, int(refusal.headers["Retry-After"]) > 0) == (503, True)
    assert service.metric('requests_total{status="503"}') == 1


def test_the_log_is_json_and_holds_no_value(service, run):
    assert values(service.post(scan("logged.png", "54320"))) == ["54320"]
    assert service.events("page")[-1]["file"] == "logged.png"
    wait_until(lambda: service.events("request")[-1]["status"] == 200)
    assert [
        word for word in ("54320", "Max", "secret", TOKEN) if word in service.log.read_text().replace(service.url, "")
    ] == []


def test_slow_uploads_and_pages_are_given_up_and_sigterm_finishes_what_is_held(run, tmp_path):
    path = tmp_path / scan("a.png", "")
    with serving(tmp_path, *ZIP, "--request-timeout", 4, "--upload-timeout", 1) as service:
        with service.upload(b"scan", less=20) as slow:
            assert slow.recv(12) == b"HTTP/1.1 408"
        service.worker.suspend()
        late = service.post(path)
        assert (late.status_code, "--request-timeout" in late.json()["error"]) == (413, True)
        assert values(service.post(path)) == []
        (worker := service.worker).suspend()
        with ThreadPoolExecutor(1) as client:
            held = client.submit(service.post, path)
            wait_until(lambda: service.metric("requests_held") == 1)
            os.killpg(service.process.pid, signal.SIGTERM)
            worker.resume()
            assert values(held.result()) == []
        assert (service.process.wait(), worker.is_running()) == (0, False)
