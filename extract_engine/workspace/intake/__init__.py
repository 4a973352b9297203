"""Taking files in: recordings, label files and the demo recordings."""
