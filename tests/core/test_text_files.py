import os

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fstextract import FstExtractError, GrammarError
from fstextract.core.text_files import read_text
from fstextract.files.file_lists import read_file_list


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.text("aZ09 ;,\t\n[]{}\\éÉç€œ°", min_size=1), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_any_text_in_unicode_comes_back_as_it_was(tmp_path_factory, text, encoding):
    (path := tmp_path_factory.getbasetemp() / "any.txt").write_bytes(text.encode(encoding))
    assert read_text(path) == text


@pytest.mark.parametrize(
    "data",
    ["Łukasz Wałęsa".encode("cp1250"), "résiliation".encode("mac_roman"), "Léa\n".encode("cp1252") + "Zoé".encode()],
)
def test_a_guessed_encoding_is_named_once(tmp_path, caplog, data):
    (path := tmp_path / "list.txt").write_bytes(data)
    read_text(path), read_text(path)
    assert [("list.txt" in text, "Windows-1252" in text) for text in caplog.messages] == [(True, True)]


@pytest.mark.parametrize("text", ["", "plain", "Zoé"])
def test_utf_8_gets_no_warning(tmp_path, caplog, text):
    (path := tmp_path / "list.txt").write_text(text, encoding="utf-8")
    assert (read_text(path), caplog.messages) == (text, [])


@pytest.mark.parametrize("read", [read_text, lambda path: read_file_list(str(path))])
def test_a_huge_file_is_refused_unread(tmp_path, read):
    (path := tmp_path / "film").touch()
    os.truncate(path, 6 * 10**9)
    with pytest.raises(FstExtractError, match="film: it has more than 500 MB"):
        read(path)


def test_running_out_of_memory_names_the_file(tmp_path, monkeypatch):
    (path := tmp_path / "list.txt").touch()
    monkeypatch.setattr("fstextract.core.text_files.guess_bytes", lambda _: bytes(10**18))
    with pytest.raises(GrammarError, match=r"list\.txt: there is not enough memory"):
        read_text(path)
