"""The `bucketwheel` command."""
