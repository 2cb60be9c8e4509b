"""From the bytes of an upload to a typed table, a quality report, or a question."""

from .mapping import Mapping
from .outcome import Preview, Reading, Report, Survey
from .outputs import REJECTED_FILE, SAMPLE_FILE, TYPED_FILE, load_frame
from .previewing import preview
from .reading import read

__all__ = [
    "REJECTED_FILE",
    "SAMPLE_FILE",
    "TYPED_FILE",
    "Mapping",
    "Preview",
    "Reading",
    "Report",
    "Survey",
    "load_frame",
    "preview",
    "read",
]
