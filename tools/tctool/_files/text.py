"""The lines of a text file or a workbook, read once and from the front, so that a pipe works too."""

import io

from tctool._errors import InputError
from tctool._files.encoding import open_text, read_lines

MAX_LINE_CHARS = 65_536


class Text:
    """An open file's lines, with their endings. A workbook's rows come as lines of CSV."""

    def __init__(self, file: io.BufferedReader, name: str, sheet_name: str | None = None) -> None:
        self.is_workbook = file.peek(4).startswith(b"PK\x03\x04")
        if self.is_workbook:
            from tctool._files.workbook import workbook_lines  # openpyxl is slow to import

            self.encoding, self.lines = "utf-8", workbook_lines(file, name, sheet_name, MAX_LINE_CHARS)
        elif sheet_name is not None:
            raise InputError(f"--sheet goes only with a workbook, and {name} is none")
        else:
            self._text = text = open_text(file, name)  # kept, since dropping it would close the file
            self.encoding, self.lines = text.encoding, read_lines(text, name, MAX_LINE_CHARS)
