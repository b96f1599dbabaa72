# Copy this to site.yaml, beside any calibration tables. Keep the first four keys as they are.
dataDir: /var/lib/tankwatch/site
http: { listen: "0.0.0.0:8080" }
redis: { url: "redis://:${REDIS_PASSWORD}@redis:6379" }
influx: { url: "http://influxdb:8086", org: tankwatch, bucket: tankwatch, token: "${INFLUX_TOKEN}" }

# A container's own time zone is UTC.
site: { name: North depot, timezone: Europe/Moscow }
buses:
  - id: north
    # The host's /dev is at /host/dev.
    serial: { path: /host/dev/serial/by-id/usb-FTDI_FT232R_USB_UART_A50285BI-if00-port0, baud: 19200, parity: odd }
    devices:
      - { id: s1, driver: struna-plus, address: 80, every: 2s }
tanks:
  - { id: T1, source: s1/1, limits: { HH: 9500, H: 9000 } }
