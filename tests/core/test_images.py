import numpy as np
import psutil

from fstextract.core.images import blank_like


def test_blank_pages_take_memory_only_where_they_are_written():
    ink, process = np.ones((3000, 2000), np.uint8), psutil.Process()
    before, pages = process.memory_info().rss, [blank_like(ink) for _ in range(50)]
    for page in pages:
        page[100:140] = 7
    assert process.memory_info().rss - before < 25 * ink.size  # a kernel may hand out 2 MB at a time
    assert pages[0].sum() == 7 * 40 * 2000
