"""What the report says: each module turns a part of the results into sections of the document."""
