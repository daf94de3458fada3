"""The answer in words: headline, protocol, code, report and scenarios."""
