"""The pattern panel's Plotly figures. The style sheet colours their text, to suit the theme."""

import html
from typing import Any

import numpy as np

from extract_engine.core.recording import Recording
from extract_engine.storage.regions import StoredRegion
from extract_engine.workspace.views.lengths import duration_text
from extract_engine.workspace.views.pictures import Picture
from extract_engine.workspace.views.signal import stretched

Figure = dict[str, Any]

MOST_CURVES = 40
LONGEST_NAME = 12
CLEAR = "rgba(0,0,0,0)"
RULE = "rgba(128,138,150,0.45)"
SEED = "#b04fc4"  # as --seed in the style sheet
AXIS = {"fixedrange": True, "showgrid": False, "zeroline": False, "ticks": ""}


def blank() -> Figure:
    return _figure([], xaxis={"visible": False}, yaxis={"visible": False})


def heatmap(picture: Picture, recording: Recording, colour: str) -> Figure:
    """Each channel gets a band of the same height, however many rows it has."""
    names = [recording.channels[channel] for channel in picture.bands]
    sizes = list(picture.bands.values())
    edges = [band + row / size for band, size in enumerate(sizes) for row in range(size)]
    cells = {
        "type": "heatmap",
        "z": picture.weights.astype(float).round(2).tolist(),
        "x": np.linspace(0, 1, picture.weights.shape[1] + 1).tolist(),
        "y": [*edges, len(sizes)],
        "zmin": 0,
        "zmax": 1,
        "colorscale": [[0, _faded(colour, 0.04)], [1, _faded(colour, 1)]],
        "showscale": False,
        "hovertemplate": "%{x:.0%} through the event: strength %{z:.0%}<extra></extra>",
    }
    rule = {"type": "line", "x0": 0, "x1": 1, "line": {"color": RULE, "width": 1}}
    return _figure(
        [cells],
        xaxis=_event_axis(f"about {duration_text(picture.typical_length, recording.rate)}"),
        yaxis={
            **AXIS,
            "range": [len(names), 0],
            "tickvals": [band + 0.5 for band in range(len(names))],
            "ticktext": [_plain(name) for name in names],
            "automargin": True,
        },
        shapes=[{**rule, "y0": band, "y1": band} for band in range(len(names) + 1)],
    )


def overlay(
    recording: Recording,
    channel: int,
    instances: list[StoredRegion],
    extra: str | None,
    colour: str,
) -> Figure:
    shown = sorted(_worth_showing(instances, extra), key=lambda region: region.pinned)
    curves = stretched(recording, channel, [(region.start, region.end) for region in shown])
    curves /= max(float(np.abs(np.nan_to_num(curves)).max(initial=0)), np.finfo(float).tiny)
    faint = _faded(colour, 0.6 if len(shown) < 12 else 0.35)
    lines = [
        {
            "mode": "lines",
            "x0": 0,
            "dx": 1 / (len(curve) - 1),
            "y": curve.round(3).tolist(),
            "customdata": [region.id] * len(curve),
            "uid": region.id,
            "line": {"color": SEED, "width": 2, "dash": "dot"}
            if region.pinned
            else {"color": faint, "width": 1},
            "hovertemplate": f"from sample {region.start:,}<extra></extra>",
        }
        for region, curve in zip(shown, curves, strict=True)
    ]
    return _figure(lines, xaxis=_event_axis(""), yaxis={**AXIS, "visible": False})


def _worth_showing(instances: list[StoredRegion], extra: str | None) -> list[StoredRegion]:
    """All of a few. Of many, the least confident, an even sample, the seed and `extra`."""
    if len(instances) <= MOST_CURVES:
        return instances
    doubtful = sorted(instances, key=lambda region: region.confidence)[: MOST_CURVES // 2]
    spread = instances[:: 1 + 2 * len(instances) // MOST_CURVES]
    return list(
        dict.fromkeys([*spread, *doubtful, *(r for r in instances if r.id == extra or r.pinned)])
    )


def _event_axis(length: str) -> dict[str, Any]:
    return {
        **AXIS,
        "range": [0, 1],
        "tickvals": [0, 0.5, 1],
        "ticktext": ["start", length, "end"],
        "tickangle": 0,
        "ticklabeloverflow": "allow",
    }


def _figure(data: list[dict[str, Any]], **layout: Any) -> Figure:
    common = {
        "margin": {"l": 16, "r": 16, "t": 2, "b": 20},
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "font": {"size": 11, "family": "system-ui, sans-serif"},
        "showlegend": False,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "#222b36", "font": {"color": "#fff"}, "bordercolor": CLEAR},
    }
    return {"data": data, "layout": common | layout}


def _plain(name: str) -> str:
    """Plotly reads tags in its labels."""
    short = name if len(name) <= LONGEST_NAME else f"{name[:5]}…{name[6 - LONGEST_NAME :]}"
    return html.escape(short, quote=False)


def _faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"
