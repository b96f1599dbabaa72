# docs/deployment.md has the steps. Secrets come from .env.
x-service: &service
  restart: unless-stopped
  logging: { driver: json-file, options: { max-size: 10m, max-file: "5" } }

services:
  # It waits for no other service: polling and alarms must go on without them.
  tankwatch:
    <<: *service
    build: .
    init: true
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    stop_grace_period: 20s
    environment:
      TANKWATCH_PASSWORD: ${TANKWATCH_PASSWORD:?set it in .env}
      REDIS_PASSWORD: ${REDIS_PASSWORD:?set it in .env}
      INFLUX_TOKEN: ${INFLUX_TOKEN:?set it in .env}
      INFLUX_BUCKET: ${INFLUX_BUCKET:-demo}
    ports: ["127.0.0.1:8080:8080"]
    volumes:
      - tankwatch:/var/lib/tankwatch
      - ./deploy/site:/etc/tankwatch:ro
      - /dev:/host/dev:ro
    # Serial pass-through for every ttyUSB and ttyACM. Unlike `devices`, it outlives an adapter being plugged in again.
    device_cgroup_rules: ["c 188:* rw", "c 166:* rw"]
    group_add: ["${SERIAL_GID:-20}"]

  redis:
    <<: *service
    image: redis:7.4.2-alpine
    command:
      [
        redis-server,
        --appendonly,
        "yes",
        --hz,
        "100",
        --maxmemory-policy,
        noeviction,
        --requirepass,
        "${REDIS_PASSWORD:?set it in .env}",
      ]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    ports: ["127.0.0.1:6379:6379"]
    volumes: ["redis:/data"]
    healthcheck: { test: [CMD-SHELL, "redis-cli ping | grep -q PONG"], interval: 10s }

  influxdb:
    <<: *service
    # `latest` is InfluxDB 3 Core, whose queries span only about 72 hours.
    image: influxdb:2.7.12
    environment:
      DOCKER_INFLUXDB_INIT_MODE: setup
      DOCKER_INFLUXDB_INIT_USERNAME: admin
      DOCKER_INFLUXDB_INIT_PASSWORD: ${INFLUX_PASSWORD:?set it in .env}
      DOCKER_INFLUXDB_INIT_ORG: tankwatch
      DOCKER_INFLUXDB_INIT_BUCKET: tankwatch
      DOCKER_INFLUXDB_INIT_ADMIN_TOKEN: ${INFLUX_TOKEN:?set it in .env}
      INFLUX_READER_PASSWORD: ${INFLUX_READER_PASSWORD:?set it in .env}
      INFLUXD_REPORTING_DISABLED: "true"
    ports: ["127.0.0.1:8086:8086"]
    volumes:
      - influxdb:/var/lib/influxdb2
      - influxdb-config:/etc/influxdb2
      - ./deploy/influxdb-setup.sh:/docker-entrypoint-initdb.d/setup.sh:ro
    healthcheck: { test: [CMD, influx, ping, --host, "http://127.0.0.1:8086"], interval: 10s, start_period: 60s }

  grafana:
    <<: *service
    image: grafana/grafana:12.3.1
    depends_on:
      influxdb: { condition: service_healthy }
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?set it in .env}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/tankwatch/dashboards/farm-overview.json
      INFLUX_URL: http://influxdb:8086
      INFLUX_BUCKET: ${INFLUX_BUCKET:-demo}
      INFLUX_USER: grafana
      INFLUX_PASSWORD: ${INFLUX_READER_PASSWORD:?set it in .env}
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - grafana:/var/lib/grafana
      - ./dashboards:/etc/tankwatch/dashboards:ro
      - ./dashboards/provisioning/datasources:/etc/grafana/provisioning/datasources:ro
      - ./dashboards/provisioning/dashboards:/etc/grafana/provisioning/dashboards:ro
    healthcheck:
      { test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"], interval: 10s, start_period: 60s }

volumes:
  tankwatch:
  redis:
  influxdb:
  influxdb-config:
  grafana:
