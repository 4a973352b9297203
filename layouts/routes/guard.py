"""Who may talk to the server, and what the browser may do with its answers."""

import hashlib
import hmac
from functools import partial
from urllib.parse import urlsplit

from flask import Flask, Response, jsonify, redirect, request
from werkzeug.wrappers import Response as AnyResponse

from extract_engine.errors import InputError
from extract_engine.storage.errors import ConflictError, NotFoundError, StorageError
from extract_engine.workspace.access import is_loopback

COOKIE_DAYS = 30
STATUS_CODES = {NotFoundError: 404, ConflictError: 409, StorageError: 507}
# Dash and Plotly write scripts and styles inline. No other host may be reached.
POLICY = "default-src 'self' data: blob: 'unsafe-inline'; frame-ancestors {}; base-uri 'none'"
NOTEBOOKS = (  # Jupyter on this machine, and VS Code's two layers of frames
    "http://localhost:* https://localhost:* http://127.0.0.1:* https://127.0.0.1:* "
    "vscode-webview: vscode-file:"
)
HEADERS = {
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
SIGN_IN = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>Extract Labeler</title>
<link rel="icon" href="data:,">
<body style="font: 16px/1.5 system-ui; max-width: 28em; margin: 20vh auto">
<h1>Extract Labeler</h1>
<p>This server needs its access token, which it printed when it started.</p>{}
<form><label>Token <input name="token" type="password" autofocus></label> <button>Open</button>
</form></body></html>"""
WRONG_TOKEN = '<p role="alert" style="color: #b3261e">That token is not right. Copy it again.</p>'


def protect(server: Flask, token: str | None, frame_token: str | None = None) -> None:
    policy = POLICY.format(NOTEBOOKS if frame_token else "'none'")

    def check() -> AnyResponse | None:
        origin = request.headers.get("Origin")
        if origin is not None and origin.partition("://")[2] != request.host:
            return _refusal("Requests from other sites are refused.", 403)
        if token:
            return _check_token(token, frame_token)
        # Another site's name can be made to resolve to this machine, so the name must be ours.
        if not is_loopback(urlsplit(f"//{request.host}").hostname or ""):
            return _refusal("This server answers to localhost only.", 403)
        return None

    server.before_request_funcs.setdefault(None, []).insert(0, check)
    server.after_request(partial(_add_headers, policy))
    server.register_error_handler(InputError, _explain)


def _check_token(token: str, frame_token: str | None) -> AnyResponse | None:
    # Cookies ignore the port, so two servers on one machine need different names.
    cookie = f"extract_labeler_{hashlib.sha256(request.host.encode()).hexdigest()[:8]}"
    framed = f"{cookie}_framed"
    given = request.args.get("token", "") if request.method == "GET" else ""
    if frame_token and _same(given, frame_token):
        response = redirect("/" + request.path.lstrip("/\\"))
        # A frame gets no Lax cookie. This one is sent only within the site that shows the frame.
        response.set_cookie(framed, frame_token, httponly=True, samesite="None", partitioned=True)
        return response
    if _same(given, token):
        response = redirect("/" + request.path.lstrip("/\\"))
        response.set_cookie(
            cookie,
            token,
            max_age=COOKIE_DAYS * 86400,
            httponly=True,
            samesite="Lax",
            secure=request.headers.get("X-Forwarded-Proto") == "https",
        )
        return response
    if _same(request.cookies.get(cookie, ""), token):
        return None
    if frame_token and _same(request.cookies.get(framed, ""), frame_token):
        return None
    if request.method == "GET" and "text/html" in request.headers.get("Accept", ""):
        return Response(SIGN_IN.format(WRONG_TOKEN if "token" in request.args else ""), 401)
    return _refusal("The access token is missing or has changed. Reload the page.", 401)


def _same(given: str, token: str) -> bool:
    return hmac.compare_digest(given.encode(), token.encode())


def _refusal(message: str, status: int) -> Response:
    response = jsonify(message=message)
    response.status_code = status
    return response


def _explain(error: InputError) -> Response:
    codes = (code for kind, code in STATUS_CODES.items() if isinstance(error, kind))
    return _refusal(str(error), next(codes, 400))


def _add_headers(policy: str, response: Response) -> Response:
    response.headers.update(HEADERS | {"Content-Security-Policy": policy})
    if request.path.startswith("/_editor/"):
        response.cache_control.no_store = True
    return response
