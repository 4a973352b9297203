"""A window's line to the server, which a test can cut."""

import json
from urllib.error import HTTPError
from urllib.request import urlopen

LOST = ("ERR_FAILED", "status of 409", "Failed to fetch", "Callback failed")


class Line:
    """`loses` is None, "requests", "replies" (to edits), or "all": signals and Dash's calls too."""

    def __init__(self, editor, note=lambda edit, reply: None):
        self.editor, self.page, self.note, self.loses = editor, editor.page, note, None
        self.page.route("**/_editor/**/edits?*", self._carry_edit)
        self.page.route("**/_editor/status?*", self._carry_poll)
        self.load_modules()

    def load_modules(self):
        """The page's own, so that a test need not wait for their timers."""
        self.page.evaluate(
            """async () => {
                const { url } = await fetch('/_scripts/main.mjs');
                const paths = ['model/state.mjs', 'model/outbox.mjs', 'server/sync.mjs'];
                const modules = await Promise.all(paths.map((path) => import(new URL(path, url))));
                window.editor = Object.assign({}, ...modules);
            }"""
        )

    def cut(self, loses="all"):
        self.loses = loses
        if loses == "all":
            self.page.route(self._is_other, lambda route: route.abort())
        self.catch_up()

    def mend(self):
        self.loses = None
        self.page.unroute(self._is_other)
        return self.catch_up()

    def catch_up(self):
        """Sends and polls as the page's own timers soon would, until the search is over."""
        self.page.evaluate(
            """async () => {
                const { state, flush, sync } = editor;
                await flush();
                do await sync();
                while (!state.problem && state.progress !== null
                    && await new Promise((done) => setTimeout(done, 50, true)));
                await new Promise(requestAnimationFrame);
            }"""
        )
        # The browser logs each request that fails.
        errors = self.editor.errors
        errors[:] = [error for error in errors if not any(text in error for text in LOST)]
        return self

    def read(self, expression):
        return self.page.evaluate(f"editor.state.{expression}")

    @staticmethod
    def _is_other(url):
        return "/_dash-update" in url or "/_editor/" in url

    def _carry_poll(self, route):
        if self.loses:
            route.abort()
        else:
            route.continue_()

    def _carry_edit(self, route):
        """It blocks, so edits are noted in the order in which the server took them."""
        if self.loses not in (None, "replies"):
            return route.abort()
        try:
            response = urlopen(route.request.url, route.request.post_data_buffer)
        except HTTPError as refusal:
            response = refusal
        with response:
            status, body = response.status, response.read()
        self.note(route.request.post_data_json, json.loads(body) if status == 200 else None)
        if self.loses:
            return route.abort()
        return route.fulfill(status=status, body=body, content_type="application/json")
