"""What Excel can hold. Each is met by saying so in the workbook, never by a silent cut."""

TABLE_ROWS = 1_000_000  # of a sheet's 1,048,576; the rest is room for titles
SHEET_ROWS = 1_048_576
CELL_CHARACTERS = 32_767
NAME_CHARACTERS = 31
HEADING_CHARACTERS = 255
ROW_HEIGHT = 545  # pixels
CHART_SERIES = 255
PAGE_BREAKS = 1_023


def length(text: str) -> int:
    """As Excel counts: a character such as an emoji is two."""
    return len(text.encode("utf-16-le")) // 2


def cut(text: str, most: int) -> str:
    return text.encode("utf-16-le")[: 2 * most].decode("utf-16-le", "ignore")
