"""The first stage: from a scan to its page graph of lines, combs, rules and tables."""
