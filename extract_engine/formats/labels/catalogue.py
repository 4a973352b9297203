"""The export formats by name. This module is light, so that the command's help can list them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ExportFormat:
    title: str
    description: str
    suffix: str
    media_type: str
    fixed_name: str | None = None  # if the other tool looks for one

    def file_name(self, stem: str) -> str:
        return self.fixed_name or stem + self.suffix


EXPORT_FORMATS = {
    "csv": ExportFormat(
        "Label CSV", "Samples, times, status and confidence", ".labels.csv", "text/csv"
    ),
    "audacity": ExportFormat("Audacity", "A label track", ".audacity.txt", "text/plain"),
    "raven": ExportFormat("Raven", "A selection table", ".selections.txt", "text/plain"),
    "bids": ExportFormat("BIDS", "An events table", "_events.tsv", "text/tab-separated-values"),
    "elan": ExportFormat("ELAN", "A tier for each label", ".eaf", "text/xml"),
    "textgrid": ExportFormat("Praat TextGrid", "A tier for each label", ".TextGrid", "text/plain"),
    "label-studio-project": ExportFormat(
        "Label Studio project",
        "Tasks, interface, and a plain CSV of the samples",
        ".label-studio.zip",
        "application/zip",
    ),
    "label-studio": ExportFormat(
        "Label Studio tasks", "Instances as predictions", ".label-studio.json", "application/json"
    ),
    "label-studio-config": ExportFormat(
        "Label Studio interface", "The XML that the tasks need", ".label-studio.xml", "text/xml"
    ),
    "edge-impulse": ExportFormat(
        "Edge Impulse",
        "Structured labels for every sample",
        ".labels",
        "application/json",
        fixed_name="structured_labels.labels",
    ),
    "label-column": ExportFormat(
        "Recording with labels", "Every sample, with a label column", ".labelled.csv", "text/csv"
    ),
    "instances": ExportFormat(
        "Instances for training",
        "Each instance cut out, as NumPy arrays",
        ".instances.npz",
        "application/octet-stream",
    ),
    "instances-background": ExportFormat(
        "Instances and background",
        "The same, with reviewed windows that hold none",
        ".windows.npz",
        "application/octet-stream",
    ),
}
