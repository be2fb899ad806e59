"""The formats that archives use, which need the scans as well as the results: PAGE, ALTO and searchable PDF."""
