"""A recording as a sound: to hear, to see as a spectrogram, and to search within a band."""
