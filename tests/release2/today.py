"""What only the page can do or show, through today's private code.

This is the one file here that follows the code as it changes. Labels go by name.
"""

from contextlib import contextmanager

from extract_engine.storage import labels, regions, videos
from tests.release1 import today as earlier


@contextmanager
def opened(folder):
    """The workspace, opened as the app opens it."""
    with earlier.opened(folder) as page:
        yield Page(page.bench)


class Page(earlier.Page):
    def near_misses(self, recording_id):
        return self._bounds(recording_id, lambda region: region.verdict == "spare")

    def second_opinion(self, recording_id):
        return self._bounds(recording_id, lambda region: region.source == "second")

    def held(self, recording_id):
        """The regions that "more" or "fewer" has shown or hidden."""
        return self._bounds(recording_id, lambda region: region.held)

    def answered(self, recording_id):
        """The regions about which a doubt or a disagreement has been answered."""
        return self._bounds(recording_id, lambda region: region.settled)

    def colour(self, recording_id, name):
        return self._label(recording_id, name).colour

    def restore_label(self, recording_id, name):
        label = self._label(recording_id, name, deleted=True)
        study = self.bench.entry(recording_id).study
        with self.bench.workspace.writing() as db:
            labels.restore_label(db, study, label.id)

    def search(self, recording_id, name):
        """The label's length, count and band in this recording."""
        own = self.bench.entry(recording_id).settings.of(self._label(recording_id, name).id)
        return own.length, own.count, own.band

    def method(self, recording_id):
        """The method, and whether a correction updates the proposals."""
        settings = self.bench.entry(recording_id).settings
        return settings.method, settings.auto_update

    def channels(self, recording_id):
        """In the order drawn: the name, and whether it is shown, overlaid and searched."""
        names = self.bench.recording(recording_id).channels
        return [
            (names[own.index], own.shown, own.overlaid, own.searched)
            for own in self.bench.entry(recording_id).settings.channels
        ]

    def video(self, recording_id):
        """Its name, its content, and the moments that match in the recording and in it."""
        with self.bench.workspace.reading() as db:
            video = videos.find_video(db, recording_id)
        path = videos.video_path(self.bench.workspace, recording_id, video)
        return video.name, path.read_bytes(), video.moments

    def _bounds(self, recording_id, wanted):
        with self.bench.workspace.reading() as db:
            stored = regions.read_regions(db, recording_id).values()
        return [[region.start, region.end] for region in stored if wanted(region)]

    def _label(self, recording_id, name, deleted=False):
        study = self.bench.entry(recording_id).study
        with self.bench.workspace.reading() as db:
            known = labels.read_labels(db, study, deleted=deleted)
        return next(label for label in known if label.name == name)
