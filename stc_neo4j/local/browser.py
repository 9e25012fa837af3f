"""Neo4j Browser on the local server: its settings, and showing it to the user."""

import json
import os
import sys

# Browser can colour a relationship by its type only, but caption it with any property.
_STYLE = {
    "node": {
        "diameter": "50px",
        "color": "#A5ABB6",
        "border-color": "#9AA1AC",
        "border-width": "2px",
        "text-color-internal": "#FFFFFF",
        "font-size": "10px",
    },
    "relationship": {
        "caption": "{strength}",
        "color": "#A5ABB6",
        "shaft-width": "1px",
        "font-size": "12px",
        "padding": "3px",
        "text-color-external": "#000000",
        "text-color-internal": "#FFFFFF",
    },
    "relationship.MEMBER_OF": {"caption": "<type>", "font-size": "8px"},
}
# With autoComplete on, Browser adds the weak ties to a picture of the strong ones.
_AFTER_LOGIN = f"style {json.dumps(_STYLE)}; config autoComplete: false"

EXAMPLES = {
    "All ties, each captioned strong or weak": (
        "MATCH p = ()-[r]->() WHERE r.strength IS NOT NULL RETURN p LIMIT 300"
    ),
    "The strong ties alone": "MATCH p = ()-[{strength: 'strong'}]->() RETURN p LIMIT 300",
}
"""Queries that draw the labels, by what they show."""


def browser_settings(http_address: str, bolt_address: str) -> dict[str, str]:
    """The lines of neo4j.conf that serve Browser, and nothing else, at `http_address`."""
    # Community Edition has no setting against Browser's calls to outside hosts. This is Neo4j's
    # own content security policy without those hosts, and the user's web browser enforces it.
    content_policy = (
        "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; "
        "base-uri 'none'; object-src 'none'; frame-ancestors 'none'; "
        f"connect-src 'self' ws://{bolt_address}"
    )
    return {
        "server.http.enabled": "true",
        "server.http.listen_address": http_address,
        "server.http.advertised_address": http_address,
        "server.http_enabled_modules": "BROWSER",
        "dbms.security.http_access_control_allow_origin": f"http://{http_address}",
        "dbms.security.http_static_content_security_policy_header": content_policy,
        "browser.post_connect_cmd": _AFTER_LOGIN,
    }


def open_on_display(url: str) -> None:
    """Open a page in the user's web browser, if there is a display."""
    import webbrowser

    if sys.platform in ("darwin", "win32"):
        has_display = "SSH_CONNECTION" not in os.environ
    else:  # Without a display, `webbrowser` would hand the terminal to a text browser.
        has_display = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    if has_display:
        webbrowser.open(url)
