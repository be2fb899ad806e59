"""What Prometheus is told. No label holds anything that a client chose."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

from fstextract.batch.runner import DonePage

_SECONDS = (0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120, 300)


class Metrics:
    def __init__(self, workers: int, capacity: int) -> None:
        self.registry = ours = CollectorRegistry()
        ProcessCollector(registry=ours)
        self.requests = Counter("fstextract_requests", "Requests to /extract.", ["status"], registry=ours)
        self.seconds = Histogram("fstextract_request_seconds", "Time to a 200.", buckets=_SECONDS, registry=ours)
        self.held = Gauge("fstextract_requests_held", "Requests that are being read, or wait.", registry=ours)
        self._pages = Counter("fstextract_pages", "Pages read, or the cause of failure.", ["outcome"], registry=ours)
        self._fields = Counter("fstextract_fields", "Fields found.", ["status"], registry=ours)
        Gauge("fstextract_capacity", "Requests that may be held.", registry=ours).set(capacity)
        Gauge("fstextract_workers", "Worker processes.", registry=ours).set(workers)

    def count(self, page: DonePage) -> None:
        self._pages.labels(page.cause.name.lower() if page.cause else "read").inc()
        for field in page.result.fields:
            self._fields.labels(field.status).inc()
