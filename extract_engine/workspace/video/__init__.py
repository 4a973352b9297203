"""A video beside a recording: taking one in, aligning it, and generating one."""
