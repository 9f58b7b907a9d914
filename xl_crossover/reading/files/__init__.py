"""Text files and workbooks to sheets of raw cells."""
