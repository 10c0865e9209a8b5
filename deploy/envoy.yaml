# gRPC and JSON on one port, in front of every replica. Run Envoy from this folder.
static_resources:
  listeners:
    - name: front
      address:
        socket_address: {address: 0.0.0.0, port_value: 50051}
      per_connection_buffer_limit_bytes: &largest_message 34603008  # 32 MB and its framing
      # For JSON callers, whose HTTP/1 has no pings.
      tcp_keepalive: {keepalive_time: 15, keepalive_interval: 5, keepalive_probes: 4}
      filter_chains:
        - filters:
            - name: envoy.filters.network.http_connection_manager
              typed_config:
                "@type": type.googleapis.com/envoy.extensions.filters.network.http_connection_manager.v3.HttpConnectionManager
                stat_prefix: front
                preserve_external_request_id: true
                # Relays forget a silent flow, and a caller that vanishes closes no connection.
                http2_protocol_options:
                  connection_keepalive: &pings {interval: 15s, timeout: 20s}
                # A replanning may be silent for two hours, on each of three tries.
                stream_idle_timeout: 22000s
                route_config:
                  virtual_hosts:
                    - name: bucketwheel
                      domains: ["*"]
                      routes:
                        - match:
                            safe_regex: {regex: '/bucketwheel\.v1\.JobService/(Submit|Delete)Job'}
                          request_body_buffer_limit: *largest_message
                          route:
                            cluster: replicas
                            timeout: 0s
                            max_grpc_timeout: 0s
                            # These are repeated only if no replica can have acted on them.
                            retry_policy:
                              retry_on: connect-failure,refused-stream
                              num_retries: 2
                              # A dead replica has the fewest requests, so it is drawn often.
                              host_selection_retry_max_attempts: 100
                              retry_host_predicate: &another_replica
                                - name: envoy.retry_host_predicates.previous_hosts
                                  typed_config:
                                    "@type": type.googleapis.com/envoy.extensions.retry.host.previous_hosts.v3.PreviousHostsPredicate
                        - match: {prefix: /}
                          # A request can be retried only if all of it was kept.
                          request_body_buffer_limit: *largest_message
                          route:
                            cluster: replicas
                            timeout: 0s  # Servers keep their own time limits.
                            # Unlike its successor, this tells a retry how much of the caller's
                            # deadline is left, so that the second replica answers in time.
                            max_grpc_timeout: 0s
                            # All other calls are safe to repeat.
                            retry_policy:
                              retry_on: connect-failure,refused-stream,reset,unavailable
                              num_retries: 2
                              host_selection_retry_max_attempts: 100
                              retry_host_predicate: *another_replica
                http_filters:
                  - name: envoy.filters.http.lua
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.lua.v3.Lua
                      default_source_code: {filename: strict_json.lua}
                  - name: deadline
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.lua.v3.Lua
                      default_source_code: {filename: deadline.lua}
                  - name: envoy.filters.http.grpc_json_transcoder
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.grpc_json_transcoder.v3.GrpcJsonTranscoder
                      proto_descriptor: bucketwheel.binpb
                      services: [bucketwheel.v1.SolverService, bucketwheel.v1.JobService]
                      auto_mapping: true
                      convert_grpc_status: true
                      max_request_body_size: *largest_message
                      max_response_body_size: *largest_message
                      print_options:
                        always_print_primitive_fields: true
                        stream_newline_delimited: true
                      request_validation_options:
                        reject_unknown_method: true
                        reject_unknown_query_parameters: true
                  - name: envoy.filters.http.router
                    typed_config:
                      "@type": type.googleapis.com/envoy.extensions.filters.http.router.v3.Router

  clusters:
    - name: replicas
      type: STRICT_DNS  # The name resolves to every replica.
      dns_lookup_family: V4_ONLY
      load_assignment:
        cluster_name: replicas
        endpoints:
          - lb_endpoints:
              - endpoint:
                  address:
                    socket_address: {address: server, port_value: 50051}
      lb_policy: LEAST_REQUEST
      common_lb_config:
        healthy_panic_threshold: {value: 1}  # Try an unhealthy replica only if all are.
      connect_timeout: 5s
      circuit_breakers:
        thresholds:
          - max_retries: 1024  # A lost replica's calls are all retried at once; the default is 3.
      health_checks:
        - grpc_health_check: {service_name: bucketwheel.v1.SolverService}
          interval: 1s
          no_traffic_interval: 1s
          timeout: 5s
          healthy_threshold: 1
          unhealthy_threshold: 2
      typed_extension_protocol_options:
        envoy.extensions.upstreams.http.v3.HttpProtocolOptions:
          "@type": type.googleapis.com/envoy.extensions.upstreams.http.v3.HttpProtocolOptions
          explicit_http_config:
            http2_protocol_options:
              # A machine that loses power closes no connection.
              connection_keepalive: *pings
