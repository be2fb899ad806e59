"""A real `fstextract serve`, on a free port of the loopback address."""

import json
import os
import signal
import socket
import subprocess
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil
from commands import command, wait_until


class Service:
    def __init__(self, process, log, token):
        self.process, self.log = process, log
        wait_until(lambda: self.events("serving") or process.poll() is not None)
        assert process.poll() is None, log.read_text()
        self.url = self.events("serving")[0]["url"]
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        self.client = httpx.Client(base_url=self.url, headers=headers, timeout=120, trust_env=False)

    def events(self, name):
        records = [json.loads(line) for line in self.log.read_text().splitlines(keepends=True) if line.endswith("\n")]
        return [record for record in records if record.get("event") == name]

    def post(self, path, query=""):
        return self.client.post(f"/extract?{query}", files={"file": (Path(path).name, Path(path).read_bytes())})

    def connect(self, sent=b""):
        connection = socket.create_connection(("127.0.0.1", int(self.url.rpartition(":")[2])), timeout=120)
        connection.sendall(sent)
        return connection

    def upload(self, scan, less=0):
        """A connection that has sent a request, but for its last `less` bytes."""
        request = self.client.build_request("POST", "/extract", files={"file": scan})
        head = "".join(f"{name}: {value}\r\n" for name, value in request.headers.items())
        whole = f"POST /extract HTTP/1.1\r\n{head}\r\n".encode() + request.read()
        return self.connect(whole[: len(whole) - less])

    def metric(self, name):
        lines = self.client.get("/metrics").text.splitlines()
        return next((float(line.split()[-1]) for line in lines if line.startswith(f"fstextract_{name} ")), 0)

    @property
    def worker(self):
        (worker,) = (
            each for each in psutil.Process(self.process.pid).children() if "spawn_main" in str(each.cmdline())
        )
        return worker


@contextmanager
def serving(folder, *options, token="", **how):
    arguments = command("serve", "--host", "127.0.0.1", "--port", 0, "--jobs", 1, "--log-format", "json", *options)
    environment, log = os.environ | {"FSTEXTRACT_TOKEN": token, "TMPDIR": str(folder)}, folder / "log"
    with log.open("w") as stream:
        process = subprocess.Popen(arguments, stderr=stream, cwd=folder, env=environment, start_new_session=True, **how)
    try:
        with (service := Service(process, log, token)).client:
            yield service
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
