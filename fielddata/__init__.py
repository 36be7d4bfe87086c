"""From a plant's failure and repair log to a reliability report."""
