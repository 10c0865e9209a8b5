"""Messages and stubs generated from the `bucketwheel.v1` protos."""
