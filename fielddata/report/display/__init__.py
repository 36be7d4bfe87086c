"""What the workbook, the page, the terminal and the figures share, so that they show the same thing."""
