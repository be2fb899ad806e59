"""What a service is started with, and how it says no."""

import ipaddress
import re
from contextlib import suppress
from dataclasses import dataclass, field
from http import HTTPStatus

from fstextract.batch.job import PAGE_TIMEOUT, check_page_timeout
from fstextract.core.errors import UsageError

TOKEN_VARIABLE = "FSTEXTRACT_TOKEN"
WAITING_A_WORKER = 8  # requests, unless --queue says otherwise


@dataclass(frozen=True, slots=True)
class Settings:
    host: str = "127.0.0.1"
    port: int = 8000
    token: str | None = field(default=None, repr=False)
    jobs: int | None = None
    queue: int | None = None
    max_megabytes: float = 50.0
    max_pages: int = 100
    page_timeout: float = PAGE_TIMEOUT
    request_timeout: float = 300.0  # seconds of its workers' time
    upload_timeout: float = 60.0
    log_values: bool = False
    allowed_hosts: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_page_timeout(self.page_timeout)
        for name in ("max_megabytes", "request_timeout", "upload_timeout"):
            if not (value := getattr(self, name)) > 0:
                raise UsageError(f"--{name.replace('_', '-')} can't be {value:g}. Give a number above 0.")
        for host in self.allowed_hosts:
            if not re.fullmatch(r"[a-z0-9_.:-]+", host_name(host)) or "/" in host:
                raise UsageError(f"--allow-host can't be {host!r}. Give one whole name, such as scans.example.org.")
        if not self.token and not is_loopback(self.host):
            advice = f"Set {TOKEN_VARIABLE} to a long random text, or give --token-file."
            raise UsageError(f"--host {self.host} lets other machines in, so it needs a token. {advice}")


class Refusal(Exception):
    def __init__(self, status: HTTPStatus, message: str, headers: dict[str, str] | None = None) -> None:
        super().__init__(message)
        self.status, self.headers = status, headers


def host_name(address: str) -> str:
    """Less its port, and the brackets round an IPv6 address."""
    return re.sub(r":[0-9]*$", "", address).strip("[]").lower()


def is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host.lower() == "localhost"
