"""What runs inside templates and workers. It imports no gRPC, so forking is safe."""
