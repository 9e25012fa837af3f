"""The Chromium that tests drive. `python -m tests.browsers` exits with 1 if there is none."""

import os
import shutil
import sys
from contextlib import contextmanager

from playwright.sync_api import Error, sync_playwright

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@contextmanager
def chromium():
    """Yield the Chromium in STC_CHROMIUM, or else on the PATH, or else Playwright's own."""
    names = ["chromium", "chromium-browser", "google-chrome"]
    path = os.environ.get("STC_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=FLAGS)


if __name__ == "__main__":
    try:
        with chromium():
            pass
    except Error as error:
        sys.exit(f"No Chromium starts: {error.message.splitlines()[0]}")
