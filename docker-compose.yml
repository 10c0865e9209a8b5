# BUCKETWHEEL_TOKEN=... docker compose up --build
services:
  server:
    build: .
    init: true  # Reaps the workers of a solver that was killed.
    restart: unless-stopped
    stop_grace_period: 30s
    deploy:
      replicas: ${BUCKETWHEEL_REPLICAS:-2}
    environment:
      BUCKETWHEEL_TOKEN: ${BUCKETWHEEL_TOKEN:?choose a secret for callers to present}
      BUCKETWHEEL_WORKERS: ${BUCKETWHEEL_WORKERS:-2}
      BUCKETWHEEL_JOB_STORE: postgresql://bucketwheel@postgres/bucketwheel
      PGPASSWORD: &store_password ${BUCKETWHEEL_STORE_PASSWORD:-bucketwheel}
    networks: [default, store]
    depends_on: [postgres]  # Not on its health: a server solves without it, and keeps trying.
    volumes:
      - ${BUCKETWHEEL_PLUGIN_DIR:-./deploy/plugins}:/plugins:ro
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: bucketwheel
      POSTGRES_PASSWORD: *store_password
    volumes:
      - jobs:/var/lib/postgresql/data
    networks: [store]
    healthcheck:
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "bucketwheel"]
      interval: 5s

  envoy:
    image: envoyproxy/envoy:v1.40.0
    restart: unless-stopped
    working_dir: /etc/envoy
    command: ["envoy", "--config-path", "envoy.yaml"]
    volumes:
      - ./deploy:/etc/envoy:ro
    ports:
      - "127.0.0.1:${BUCKETWHEEL_PORT:-50051}:50051"
    depends_on:
      server:
        condition: service_healthy

networks:
  store:
    internal: true

volumes:
  jobs:
