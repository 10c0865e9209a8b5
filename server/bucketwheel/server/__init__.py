"""Running the solvers: plugin registry, workers, engine and the gRPC service. Not public."""
