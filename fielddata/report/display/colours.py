"""The report's colours. Those of the series can be told apart with any common colour blindness."""

INK = "#1F2933"
ACCENT = "#1F4E79"
MUTED = "#616E7C"
RULE = "#D5DBE1"
PANEL = "#F1F5F9"
PAPER = "#FFFFFF"
LINK = "#0B5CAD"
WARNING = "#7A4100"
WARNING_PANEL = "#FFF4E0"
INPUT_PANEL = "#FFF9C4"
SERIES = ("#2A6FA8", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#6B4C9A", "#52606D")
SPANS = (SERIES[1], SERIES[0], "#9AA5B1", *SERIES[2:])
