"""The editor's modules, at addresses that change with them, and the types of the page's files."""

from hashlib import sha256
from pathlib import PurePosixPath

from flask import Blueprint, Response, redirect, request, send_from_directory
from werkzeug.wrappers import Response as AnyResponse

from ..controls import ASSETS

routes = Blueprint("scripts", __name__, url_prefix="/_scripts")
MODULES = ASSETS / "editor"
YEAR_SECONDS = 365 * 86400
FILE_ROUTES = ("/assets/", "/_dash-component-suites/")
TYPES = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".mjs": "text/javascript",
    ".svg": "image/svg+xml",
}


@routes.after_app_request
def force_type(response: Response) -> Response:
    """Windows' registry may call a script text/plain, and under nosniff it would not run."""
    media_type = TYPES.get(PurePosixPath(request.path).suffix)
    if media_type and request.path.startswith(FILE_ROUTES) and response.status_code < 400:
        response.mimetype = media_type
    return response


@routes.get("/main.mjs")
def entry_point() -> AnyResponse:
    content = b"".join(path.read_bytes() for path in sorted(MODULES.rglob("*.mjs")))
    return redirect(f"{routes.url_prefix}/{sha256(content).hexdigest()[:12]}/main.mjs")


@routes.get("/<_version>/<path:name>")
def module(_version: str, name: str) -> Response:
    response = send_from_directory(MODULES, name, mimetype="text/javascript")
    response.headers["Cache-Control"] = f"private, max-age={YEAR_SECONDS}, immutable"
    return response
