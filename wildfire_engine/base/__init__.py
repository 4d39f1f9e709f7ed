"""What every layer stands on: errors, periods, digests, folders and files."""
