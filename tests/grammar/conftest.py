import pytest

from fstextract.grammar import load_fields


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Work in an empty folder, and write files there."""
    monkeypatch.chdir(tmp_path)

    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path.relative_to(tmp_path)

    return write_file


@pytest.fixture
def field_from(write):
    """Compile the text of a grammar file called code.toml."""

    def compile_text(text, **options):
        [field] = load_fields(grammars=[write("code.toml", text)], **options)
        return field

    return compile_text
