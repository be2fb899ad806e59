"""Compare the service with a batch, follow its memory, and overload it.

python benchmarks/service.py [speed] [memory] [overload]

Processor times are those of the command and its workers, without their start, and hold on a busy machine.
Pages a second hold only on an idle one, where the client here shares the cores.
"""

import asyncio
import io
import json
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import httpx
import psutil
from PIL import Image

from fstextract.batch import available_cores

LETTER = Path(__file__).parent.parent / "examples" / "letter.png"
COMMAND = sys.executable, "-c", "from fstextract.cli.app import main; main()"
OPTIONS = "--field", "zip", "--field", "phone", "--region", "FR", "--log-format", "json"
CORES = available_cores()
ROUNDS, PAGES, WARM_UP = 3, 20 * CORES, 2 * CORES
REQUESTS, STRETCH = 2000, 250
OVERLOAD, OVERLOAD_SECONDS = 10, 10


def family(pid: int) -> list[psutil.Process]:
    process = psutil.Process(pid)
    return [process, *process.children(recursive=True)]


def clocks(pid: int) -> tuple[float, float]:
    return time.monotonic(), sum(sum(process.cpu_times()[:2]) for process in family(pid))


def rates(start: tuple[float, float], end: tuple[float, float]) -> tuple[float, float]:
    """Pages a second, and processor seconds a page."""
    return PAGES / (end[0] - start[0]), (end[1] - start[1]) / PAGES


@contextmanager
def serving() -> Iterator[tuple[int, str]]:
    with TemporaryDirectory() as scratch, (log := Path(scratch, "log")).open("w") as stream:
        process = subprocess.Popen([*COMMAND, "serve", "--port", "0", *OPTIONS], stderr=stream)
        try:
            while not log.read_text().endswith("\n"):
                time.sleep(0.1)
            yield process.pid, json.loads(log.read_text())["url"]
        finally:
            process.terminate()
            process.wait()


def send(url: str, scans: list[bytes]) -> None:
    """Two clients a core, so that no worker waits."""

    async def all_of() -> None:
        async with httpx.AsyncClient(base_url=url, timeout=None, trust_env=False) as client:
            left = iter(scans)

            async def one_client() -> None:
                for scan in left:
                    (await client.post("/extract", files={"file": scan})).raise_for_status()

            await asyncio.gather(*(one_client() for _ in range(2 * CORES)))

    asyncio.run(all_of())


def batch_rates() -> tuple[float, float]:
    files = [str(LETTER)] * (WARM_UP + PAGES + CORES)
    command = [*COMMAND, *files, "--format", "jsonl", *OPTIONS]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        assert process.stderr
        marks = [clocks(process.pid) for done, _ in enumerate(process.stderr, 1) if done in (WARM_UP, WARM_UP + PAGES)]
    return rates(*marks)


def service_rates(pid: int, url: str) -> tuple[float, float]:
    send(url, [LETTER.read_bytes()] * WARM_UP)
    start = clocks(pid)
    send(url, [LETTER.read_bytes()] * PAGES)
    return rates(start, clocks(pid))


def speed() -> None:
    with serving() as service:
        rounds = [(*batch_rates(), *service_rates(*service)) for _ in range(ROUNDS)]
    batch_speed, batch_cost, speed, cost = map(median, zip(*rounds, strict=True))
    print(f"Pages a second: batch {batch_speed:.2f}, service {speed:.2f} ({speed / batch_speed:.0%})")
    print(f"Processor seconds a page: batch {batch_cost:.3f}, service {cost:.3f} ({batch_cost / cost:.0%} as fast)")


def memory() -> None:
    """Slips of 16 widths, as PNG and PDF, so that no cache holds them all."""
    slips = []
    for extra in range(16):
        Image.open(LETTER).crop((50, 425, 230 + extra, 500)).save(
            slip := io.BytesIO(), ["PNG", "PDF"][extra % 2], resolution=200
        )
        slips.append(slip.getvalue())
    with serving() as (pid, url):
        for done in range(STRETCH, REQUESTS + 1, STRETCH):
            send(url, [slips[number % len(slips)] for number in range(STRETCH)])
            server, *others = (process.memory_info().rss / 2**20 for process in family(pid))
            files = sum(process.num_fds() for process in family(pid))
            print(f"After {done:,}: server {server:.1f} MB, largest worker {max(others):.1f} MB, {files} open files")


def overload() -> None:
    """With bare sockets, since a client library would take more of the machine than the refusals do."""

    async def one(url: httpx.URL, request: bytes, delay: float) -> tuple[str, float]:
        await asyncio.sleep(delay)
        started = time.monotonic()
        try:
            reader, writer = await asyncio.open_connection(url.host, url.port)
            writer.write(request)
            head = (await asyncio.wait_for(reader.read(), 300)).decode().lower()
            writer.close()
            outcome = head.split()[1] + " with Retry-After" * ("retry-after:" in head)
        except (OSError, IndexError) as error:
            outcome = f"no answer ({type(error).__name__})"
        return outcome, time.monotonic() - started

    async def offer(url: str, rate: float) -> list[tuple[str, float]]:
        built = httpx.Request("POST", url, files={"file": LETTER.read_bytes()}, headers={"Connection": "close"})
        head = "".join(f"{name}: {value}\r\n" for name, value in built.headers.items())
        request = f"POST /extract HTTP/1.1\r\n{head}\r\n".encode() + built.read()
        delays = (number / rate for number in range(round(rate * OVERLOAD_SECONDS)))
        return await asyncio.gather(*(one(built.url, request, delay) for delay in delays))

    with serving() as (pid, url):
        rate = OVERLOAD * CORES / service_rates(pid, url)[1]
        outcomes = asyncio.run(offer(url, rate))
    print(f"{len(outcomes)} requests, {rate:.0f} a second")
    for outcome, count in Counter(outcome for outcome, _ in outcomes).items():
        print(f"{outcome}: {count}, in {median(time for each, time in outcomes if each == outcome):.2f} s (median)")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, memory, overload)}
    for name in sys.argv[1:] or parts:
        parts[name]()
