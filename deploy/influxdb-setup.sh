#!/bin/bash
# Runs once, in a new InfluxDB. Whoever can open a dashboard can send any query, so Grafana gets a user that only reads.
set -euo pipefail
org=$DOCKER_INFLUXDB_INIT_ORG
demo=$(influx bucket create --org "$org" --name demo --hide-headers | cut -f 1)
influx v1 auth create --org "$org" --username grafana --password "$INFLUX_READER_PASSWORD" \
  --read-bucket "$DOCKER_INFLUXDB_INIT_BUCKET_ID" --read-bucket "$demo"
