"""Finding out which files a user's solver really reads, so that its stored runs are reused only while those stay.

`lookout` sees the paths, by tracing untimed runs and by watching folders during timed ones. `contents` turns the paths
into a record, and later says whether anything in it has changed.
"""
