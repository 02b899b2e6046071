# docker build -t gyre . && REDIS_PASSWORD=... docker compose -f packaging/examples/compose.yaml up
services:
  redis:
    image: gyre # was redis:7.2
    command: redis-server --appendonly yes --requirepass "${REDIS_PASSWORD:?}"
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?}
    ports: ["127.0.0.1:6379:6379"]
    volumes: ["data:/data"]
    # Optional, since the image has a check of its own. CMD-SHELL would need a shell.
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 5s
      start_period: 5m
    mem_limit: 512m # maxmemory is 80% of this
    read_only: true
    cap_drop: [ALL]
    stop_grace_period: 1m # time for the last snapshot
    restart: unless-stopped

  # Stands for your application.
  app:
    image: gyre
    command: redis-cli -h redis incr visits
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?}
    healthcheck:
      disable: true
    depends_on:
      redis:
        condition: service_healthy

volumes:
  data:
