import json

import numpy as np

from extract_engine.formats.recordings.reader import open_recording


def test_each_device_file_reads_as_expected(shared, subtests):
    folder = shared / "device-files"
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        with subtests.test(name):
            opened = open_recording(folder / name)
            recording, columns = opened.recording, expected["signal_columns"]
            assert len(recording.values) == expected["samples"]
            assert len(recording.channels) == (2 if isinstance(columns, str) else len(columns))
            if expected["rate_hz"] is None:
                assert recording.rate is None
            else:
                np.testing.assert_allclose(recording.rate, expected["rate_hz"], rtol=0.01)
            if first := expected["first_values"]:
                assert recording.values[0, : len(first)].tolist() == first
