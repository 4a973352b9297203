"""Who may reach a served workspace."""

import ipaddress
import os
import secrets

TOKEN_VARIABLE = "EXTRACT_LABELER_TOKEN"


def access_token(host: str) -> str | None:
    """The secret that every request must carry, or None when only this machine can connect."""
    return os.environ.get(TOKEN_VARIABLE) or (
        None if is_loopback(host) else secrets.token_urlsafe()
    )


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"
