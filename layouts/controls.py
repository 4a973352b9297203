"""The small parts that panels are made of."""

from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

from dash import Input, ctx, dcc, html
from dash.development.base_component import Component
from dash.exceptions import PreventUpdate

from .commands import COMMANDS

ASSETS = Path(__file__).parents[1] / "assets"


def attributes(**values: object) -> dict[str, Any]:
    """`aria_label="…"` as the keyword `aria-label`."""
    return {name.replace("_", "-"): str(value) for name, value in values.items()}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def mask(svg: str) -> dict[str, str]:
    """The style that cuts an element to a drawing. It is inline, which saves a request for each."""
    return {"maskImage": f'url("data:image/svg+xml,{quote(svg)}")'}


@cache
def _drawing(name: str) -> str:
    return (ASSETS / "icons" / f"{name}.svg").read_text("utf-8")


def icon(name: str) -> Component:
    style = mask(_drawing(name))
    return html.Span(className="icon", style=style, **attributes(aria_hidden="true"))


def command_button(name: str, text: str = "", *, kind: str = "") -> Component:
    """A button that the page's script handles. Without `text` it shows the command's icon alone."""
    command = COMMANDS[name]
    keys = f" ({command.keys[0]})" if command.keys else ""
    return html.Button(
        [*([icon(command.icon)] if command.icon else []), *([html.Span(text)] if text else [])],
        id=f"do-{name}",
        className=f"button {kind} {'' if text else 'bare'}",
        title=command.title + keys,
        **attributes(data_command=name, aria_label=text or command.title),
    )


def button(text: str, component_id: Any, *, kind: str = "", **more: Any) -> Component:
    """A button for a callback."""
    return html.Button(text, id=component_id, className=f"button {kind}", **more)


def opener(dialog_id: str, title: str, icon_name: str, text: str = "", kind: str = "") -> Component:
    return html.Button(
        [icon(icon_name), *([html.Span(text)] if text else [])],
        className=f"button {kind} {'' if text else 'bare'}",
        title=title,
        **attributes(data_opens=dialog_id, aria_label=text or title),
    )


def dialog(
    dialog_id: str,
    title: str,
    body: list[Any],
    footer: list[Component] | None = None,
    kind: str = "",
) -> Component:
    """A window, modal unless its `kind` is "beside". `opened(dialog_id)` fires when it shows."""
    heading = html.H2(title, id=f"{dialog_id}-title")
    close = html.Button(
        icon("close"), className="button bare", **attributes(data_closes="", aria_label="Close")
    )
    return html.Dialog(
        [
            html.Div([heading, close], className="dialog-head"),
            html.Div(body, className="dialog-body", tabIndex=0),
            html.Div(footer, className="dialog-foot") if footer else None,
            dcc.Store(id=f"{dialog_id}-opened"),
        ],
        id=dialog_id,
        className=kind,
        **attributes(aria_labelledby=f"{dialog_id}-title"),
    )


def opened(dialog_id: str) -> Input:
    return Input(f"{dialog_id}-opened", "data")


def field(title: str, control: Component, hint: str = "") -> Component:
    parts = [html.Span(title, className="field-title"), control]
    return html.Label([*parts, html.Small(hint)] if hint else parts, className="field")


def choice(component_id: str, title: str, options: dict[str, str]) -> Component:
    """A drop-down list that the page's script reads."""
    listed = [html.Option(text, value=value) for value, text in options.items()]
    return html.Select(listed, id=component_id, title=title, **attributes(aria_label=title))


def splitter(name: str, title: str, orientation: str) -> Component:
    """A border that resizes the panel beside it; see assets/editor/page/splitters.mjs."""
    about = attributes(aria_label=title, aria_orientation=orientation, aria_valuenow=0)
    return html.Div(
        id=f"{name}-splitter", className="splitter", role="separator", tabIndex=0, **about
    )


def group(title: str, *controls: Component) -> Component:
    return html.Fieldset([html.Legend(title, className="field-title"), *controls])


def panel(title: str, body: list[Any], *, name: str, tools: list[Any] | None = None) -> Component:
    head = html.Div([html.H2(title), *(tools or [])], className="panel-head")
    return html.Section([head, *body], className=f"panel {name}")


def clicked_key() -> Any:
    """The "key" in the id of the listed button that was clicked. Listing one is no click."""
    if not ctx.triggered_id or not ctx.triggered[0]["value"]:
        raise PreventUpdate
    return ctx.triggered_id["key"]


def deleted_row(name: str, restore_id: dict[str, object]) -> Component:
    restore = button("Restore", restore_id, kind="small")
    return html.Div([html.Span(name, className="name"), restore], className="item")
