# What the demo farm needs to run under docker-compose.yml.
http: { listen: "0.0.0.0:8080" }
redis: { url: "redis://:${REDIS_PASSWORD}@redis:6379", prefix: demo }
influx: { url: "http://influxdb:8086", org: tankwatch, bucket: demo, token: "${INFLUX_TOKEN}" }
