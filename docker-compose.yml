# What `scantwin up` starts, as containers. Settings come from .env: see .env.example and docs/docker.md.

x-environment: &environment
  SCANTWIN_HOST: 0.0.0.0
  SCANTWIN_TOKEN_FILE: /token/value
  SCANTWIN_TIMING_ADDRESS: timing-generator:50053
  SCANTWIN_CALIBRATION_ADDRESS: calibration-controller:50054
  SCANTWIN_FRONT_END_ADDRESS: analog-front-end:50051
  # The front end tells clients that the link is on its own host, which is true only outside this network.
  SCANTWIN_LINK_ADDRESS: lvds-link:50052
  SCANTWIN_API_URL: http://scan-api:8080
  REDIS_URL: redis://redis:6379
  SCANTWIN_RING_DIR: ${SCANTWIN_RING_DIR:-/rings}
  # An empty value leaves the service's own default.
  SCANTWIN_LOG_LEVEL: ${SCANTWIN_LOG_LEVEL:-}
  SCANTWIN_GRACE_SECONDS: ${SCANTWIN_GRACE_SECONDS:-}
  SCANTWIN_IDLE_SECONDS: ${SCANTWIN_IDLE_SECONDS:-}
  SCANTWIN_STALL_SECONDS: ${SCANTWIN_STALL_SECONDS:-}
  SCANTWIN_MAX_BOARDS: ${SCANTWIN_MAX_BOARDS:-}
  SCANTWIN_MAX_LIVE_BOARDS: ${SCANTWIN_MAX_LIVE_BOARDS:-}
  SCANTWIN_MAX_PAGES: ${SCANTWIN_MAX_PAGES:-}
  SCANTWIN_MAX_JOBS: ${SCANTWIN_MAX_JOBS:-}
  SCANTWIN_MAX_DATA_GIB: ${SCANTWIN_MAX_DATA_GIB:-}
  SCANTWIN_RETENTION_HOURS: ${SCANTWIN_RETENTION_HOURS:-}
  SCANTWIN_SWEEP_SECONDS: ${SCANTWIN_SWEEP_SECONDS:-}
  SCANTWIN_JOB_ATTEMPTS: ${SCANTWIN_JOB_ATTEMPTS:-}
  SCANTWIN_JOB_BACKOFF_SECONDS: ${SCANTWIN_JOB_BACKOFF_SECONDS:-}
  SCANTWIN_JOB_LOCK_SECONDS: ${SCANTWIN_JOB_LOCK_SECONDS:-}
  SCANTWIN_WORKER_CONCURRENCY: ${SCANTWIN_WORKER_CONCURRENCY:-}

x-logging: &logging
  driver: json-file
  options: { max-size: '${LOG_FILE_SIZE:-10m}', max-file: '${LOG_FILES:-5}' }

x-program: &program # The token service builds it.
  image: scantwin:local
  pull_policy: never
  init: true
  logging: *logging
  environment: *environment
  volumes: ['token:/token:ro', 'rings:/rings']

x-service: &service
  <<: *program
  restart: unless-stopped
  mem_limit: ${SERVICE_MEMORY:-1g}
  # A service gives work in progress 5 s, and closing 3 s more.
  stop_grace_period: ${STOP_GRACE_PERIOD:-15s}
  healthcheck:
    test: [CMD, node, /opt/scantwin/tools/docker/health.mjs]
    interval: 10s
    # A service takes up to 5 s to find that another does not answer.
    timeout: 10s
    retries: 3
    start_period: 30s

x-healthy: &healthy { condition: service_healthy }
x-completed: &completed { condition: service_completed_successfully }

services:
  token:
    image: scantwin:local
    # Built only if it is missing, or with `up --build`.
    pull_policy: never
    build:
      context: .
      args: [BASE_IMAGE]
    entrypoint: [node, /opt/scantwin/tools/docker/make-token.mjs]
    command: [/token/value, /worker-token/value]
    volumes: ['token:/token', 'worker-token:/worker-token']
    logging: *logging

  redis:
    image: redis:7.2-bookworm
    user: redis
    command: [redis-server, --dir, /data, --appendonly, 'yes', --maxmemory-policy, noeviction]
    volumes: ['redis:/data']
    restart: unless-stopped
    stop_grace_period: 30s
    mem_limit: ${REDIS_MEMORY:-512m}
    logging: *logging
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 5s
      retries: 3
      start_period: 30s

  timing-generator:
    <<: *service
    command: [service, timing-generator]
    environment: { <<: *environment, SCANTWIN_METRICS_PORT: '9463' }
    mem_limit: ${IMAGE_MEMORY:-4g}
    depends_on: { token: *completed }

  calibration-controller:
    <<: *service
    command: [service, calibration-controller]
    environment: { <<: *environment, SCANTWIN_METRICS_PORT: '9464' }
    depends_on: { token: *completed }

  analog-front-end:
    <<: *service
    command: [service, analog-front-end]
    environment:
      <<: *environment
      SCANTWIN_METRICS_PORT: '9461'
      SCANTWIN_PUBLISHED_LINK_ADDRESS: ':${LINK_PORT:-50052}'
    ports: ['${BIND_ADDRESS:-127.0.0.1}:${GRPC_PORT:-50051}:50051']
    depends_on: { timing-generator: *healthy, calibration-controller: *healthy }

  lvds-link:
    <<: *service
    command: [service, lvds-link]
    environment: { <<: *environment, SCANTWIN_METRICS_PORT: '9462' }
    ports: ['${BIND_ADDRESS:-127.0.0.1}:${LINK_PORT:-50052}:50052']
    depends_on: { analog-front-end: *healthy }

  scan-api:
    <<: *service
    command: [service, scan-api]
    environment:
      <<: *environment
      SCANTWIN_PORT: '8080'
      SCANTWIN_CONSOLE_PORT: '5025'
      SCANTWIN_WORKER_TOKEN_FILE: /worker-token/value
    mem_limit: ${IMAGE_MEMORY:-4g}
    ports:
      [
        '${BIND_ADDRESS:-127.0.0.1}:${HTTP_PORT:-8080}:8080',
        '${BIND_ADDRESS:-127.0.0.1}:${CONSOLE_PORT:-5025}:5025',
      ]
    volumes: ['token:/token:ro', 'worker-token:/worker-token:ro', 'jobs:/data', 'rings:/rings']
    depends_on: { token: *completed, redis: *healthy }

  # Containers stop in the reverse of this order, so a job in progress still has the services that it needs.
  scan-worker:
    <<: *service
    command: [service, scan-worker]
    environment:
      <<: *environment
      SCANTWIN_METRICS_PORT: '9465'
      SCANTWIN_WORKER_TOKEN_FILE: /worker-token/value
      # So that --scale alone adds capacity.
      SCANTWIN_WORKER_STAGES: ${SCANTWIN_WORKER_STAGES:-local}
    mem_limit: ${IMAGE_MEMORY:-4g}
    volumes: ['token:/token:ro', 'worker-token:/worker-token:ro', 'rings:/rings']
    depends_on: { scan-api: *healthy, analog-front-end: *healthy, lvds-link: *healthy }

  load:
    <<: *program
    profiles: [load]
    command:
      - load
      - --connect=analog-front-end:50051
      - --rate=${LOAD_RATE:-45e6}
      - --seconds=${LOAD_SECONDS:-30}
      - --boards=${LOAD_BOARDS:-1}
    depends_on: { analog-front-end: *healthy, lvds-link: *healthy }

  # For `docker compose run cli COMMAND`.
  cli:
    <<: *program
    profiles: [cli]
    depends_on: { token: *completed }

volumes:
  token:
  worker-token:
  redis:
  jobs:
  # Samples pass between the containers through files in this memory. When it is full, they go over gRPC.
  rings:
    driver_opts: { type: tmpfs, device: tmpfs, o: 'size=${RING_MEMORY:-256m},uid=1000,gid=1000,mode=0700' }
