"""From a grey page to clean ink, connected components and lines."""
