"""Reading files and downloads into clean incidents and weather, with a report of every repair."""
