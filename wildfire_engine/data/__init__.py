"""Files and downloads in; clean incidents and weather out, with a report of every repair."""
