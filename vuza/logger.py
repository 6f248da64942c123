"""Remarks for the user, such as "onsets reduced modulo n". Silent unless a program configures logging."""

import logging

notes = logging.getLogger("vuza")
notes.addHandler(logging.NullHandler())
