"""The Plotly figure of the overlaid instances. The style sheet colours its text for the theme."""

from typing import Any

import numpy as np

from extract_engine.core.arrays import Floats
from extract_engine.storage.regions import StoredRegion
from extract_engine.workspace.views.courses import turned_over
from extract_engine.workspace.views.signal import stretched

Figure = dict[str, Any]

MOST_CURVES = 40
CLEAR = "rgba(0,0,0,0)"
SEED = "#b04fc4"  # as --seed in the style sheet
AXIS = {"fixedrange": True, "showgrid": False, "zeroline": False, "ticks": ""}
EVENT_AXIS = {
    **AXIS,
    "range": [0, 1],
    "tickvals": [0, 1],
    "ticktext": ["start", "end"],
    "tickangle": 0,
    "ticklabeloverflow": "allow",
}


def blank() -> Figure:
    return _figure([], xaxis={"visible": False}, yaxis={"visible": False})


def overlay(
    column: Floats,
    instances: list[StoredRegion],
    extra: str | None,
    colour: str,
) -> Figure:
    shown = sorted(_worth_showing(instances, extra), key=lambda region: region.pinned)
    curves = stretched(column, [(region.start, region.end) for region in shown])
    curves[turned_over(curves)] *= -1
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
    return _figure(lines, xaxis=EVENT_AXIS, yaxis={**AXIS, "visible": False})


def _worth_showing(instances: list[StoredRegion], extra: str | None) -> list[StoredRegion]:
    """All of a few. Of many, the least confident, an even sample, the seed and `extra`."""
    if len(instances) <= MOST_CURVES:
        return instances
    doubtful = sorted(instances, key=lambda region: region.confidence)[: MOST_CURVES // 2]
    spread = instances[:: 1 + 2 * len(instances) // MOST_CURVES]
    return list(
        dict.fromkeys([*spread, *doubtful, *(r for r in instances if r.id == extra or r.pinned)])
    )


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


def _faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"
