"""Everything that has a key or a button. assets/editor/page/commands.mjs carries them out."""

from typing import NamedTuple


class Command(NamedTuple):
    title: str
    keys: tuple[str, ...] = ()
    icon: str = ""


GROUPS = {
    "Review": {
        "next": Command("Next region, or unseen gap", ("→", "↓"), "right"),
        "previous": Command("Previous region", ("←", "↑"), "left"),
        "next-part": Command("The instance’s next part", ("Shift+↓",)),
        "previous-part": Command("Its previous part", ("Shift+↑",)),
        "accept": Command("Accept, or “nothing here”, and go on", ("A", "Enter"), "check"),
        "reject": Command("Reject or delete, and go on", ("X", "Delete", "Backspace"), "close"),
        "pin": Command("Pin as the seed, and propose again", ("P",), "pin"),
        "unsure": Command("Flag as unsure", ("U",), "flag"),
        "note": Command("Write a note", ("C",)),
        "mark-reviewed": Command("Mark what is in view as reviewed", ("V",)),
        "clear-reviewed": Command("Mark what is in view as unseen", ("Shift+V",)),
        "doubts": Command("List the doubts, or the instances again", ("L",)),
        "take-theirs": Command("Take the second opinion’s side", ("B",)),
        "gallery": Command("Gallery", ("I",), "grid"),
        "order": Command("Least confident first, or in time order", ("O",), "sort"),
        "more": Command("Show more near misses", ("]",), "plus"),
        "fewer": Command("Hide the least confident proposals", ("[",), "minus"),
        "next-recording": Command("The recording that most needs a person", ("Shift+N",), "right"),
        "deselect": Command("Select nothing", ("Escape",)),
    },
    "Edit": {
        "start-earlier": Command("Start earlier; with Shift, by more", ("Q",), "left"),
        "start-later": Command("Start later; with Shift, by more", ("W",), "right"),
        "end-earlier": Command("End earlier; with Shift, by more", ("E",), "left"),
        "end-later": Command("End later; with Shift, by more", ("R",), "right"),
        "snap": Command("Snap the edges, or the point, to the signal", ("T",), "snap"),
        "split": Command("Split at the pointer, or in the middle", ("S",), "split"),
        "merge": Command("Merge with the next region", ("M",), "merge"),
        "new": Command("New region at the pointer, or mid-view", ("N",), "plus"),
        "exclude": Command("Exclude time: then drag across it", ("0",), "exclude"),
        "undo": Command("Undo", ("Ctrl+Z",), "undo"),
        "redo": Command("Redo", ("Ctrl+Shift+Z", "Ctrl+Y"), "redo"),
    },
    "Sound and video": {
        "play": Command("Play the region, or from the playhead; stop", ("Space",), "play"),
        "play-on": Command("Play on past the region", ("Shift+Space",)),
        "loop": Command("Loop the region, or the view", ("Shift+L",), "loop"),
        "slower": Command("Slower", ("<",)),
        "faster": Command("Faster", (">",)),
        "frame-back": Command("A frame back", (",",), "frame-back"),
        "frame-on": Command("A frame on", (".",), "frame-on"),
        "start-here": Command("Start at the playhead", ("J",), "start"),
        "end-here": Command("End at the playhead", ("K",), "end"),
        "video": Command("Show or hide the video", ("Y",), "video"),
        "spectrogram": Command("Show or hide the spectrogram", ("H",), "spectrogram"),
    },
    "View": {
        "zoom-region": Command("Zoom to the region", ("Z",), "target"),
        "fit": Command("Fit the whole recording", ("F",), "fit"),
        "zoom-in": Command("Zoom in", ("+", "="), "zoom-in"),
        "zoom-out": Command("Zoom out", ("-",), "zoom-out"),
        "pan-left": Command("Pan left", ("Shift+←",)),
        "pan-right": Command("Pan right", ("Shift+→",)),
        "channels-up": Command("Earlier channels", ("PageUp",), "up"),
        "channels-down": Command("Later channels", ("PageDown",), "down"),
        "lane-in": Command("Zoom the lane in, upright", ("Ctrl+↑",), "plus"),
        "lane-out": Command("Zoom the lane out", ("Ctrl+↓",), "minus"),
        "lane-fit": Command("Fit the lane to what is in view", ("Shift+F",), "fit-height"),
        "table": Command("Show or hide the table", ("Shift+T",), "table"),
        "features": Command("Show or hide where the pattern’s rows occur", ("G",), "down"),
        "theme": Command("Light or dark theme", ("D",), "theme"),
        "export": Command("Export", ("Ctrl+E",), "download"),
        "help": Command("Keys and mouse", ("?",), "help"),
    },
}
WITHOUT_KEYS = {
    "add-files": Command("Add recordings", icon="plus"),
    "check-sample": Command("Review a random sample, to learn how good the rest is", icon="target"),
    "add-folder": Command("Add a folder of recordings, as a study", icon="upload"),
    "add-sheet": Command("Choose a sheet of what is in each file", icon="upload"),
    "add-video": Command("Choose a video of this recording", icon="upload"),
    "clear-band": Command("Clear the label’s band", icon="close"),
    "import-labels": Command("Choose a label file", icon="upload"),
    "take-length": Command("Search for events about as long as the selected region"),
    "propose": Command("Search for the chosen label, with this length and count"),
    "delete-label": Command("Delete the label in every recording of the study"),
    "save-pattern": Command("Save the pattern, for the command line or Python", icon="download"),
    "exclude-dropouts": Command("Nothing is proposed in excluded time, or learned from it"),
    "cancel": Command("Cancel the search"),
    "download": Command("Download", icon="download"),
    "report": Command("Save a page with the study’s counts, and what was checked"),
    "recut": Command("Move the accepted regions to the edges that the seed implies"),
    "close-comparison": Command("Close the second opinion"),
}
COMMANDS = {name: command for group in GROUPS.values() for name, command in group.items()}
COMMANDS |= WITHOUT_KEYS
