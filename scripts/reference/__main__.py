"""Bring docs/reference up to date: python -m scripts.reference"""

import argparse

from scripts.reference import pages

argparse.ArgumentParser(description=__doc__).parse_args()
for path, text in pages().items():
    if text != path.read_text("utf-8"):
        path.write_text(text, "utf-8")
        print(f"wrote {path}")
