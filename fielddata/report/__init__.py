"""Results to one document, and from there to a workbook, a page or the terminal; and to JSON."""
