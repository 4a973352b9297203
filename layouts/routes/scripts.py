"""The editor's modules, at addresses that change with them, so that a browser asks only once."""

from hashlib import sha256

from flask import Blueprint, Response, redirect, send_from_directory
from werkzeug.wrappers import Response as AnyResponse

from ..controls import ASSETS

routes = Blueprint("scripts", __name__, url_prefix="/_scripts")
MODULES = ASSETS / "editor"
YEAR_SECONDS = 365 * 86400


@routes.get("/main.mjs")
def entry_point() -> AnyResponse:
    content = b"".join(path.read_bytes() for path in sorted(MODULES.rglob("*.mjs")))
    return redirect(f"{routes.url_prefix}/{sha256(content).hexdigest()[:12]}/main.mjs")


@routes.get("/<_version>/<path:name>")
def module(_version: str, name: str) -> Response:
    response = send_from_directory(MODULES, name, mimetype="text/javascript")
    response.headers["Cache-Control"] = f"private, max-age={YEAR_SECONDS}, immutable"
    return response
