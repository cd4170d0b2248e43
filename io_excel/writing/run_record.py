"""The labels in an export's run record that the next morning's plan reads."""

SUMMARY = "Summary"
EXPORTED = "Exported"
SOURCES_READ = "Sources read"
FRESH_AFTER = "Sources expected after"
