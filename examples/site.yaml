# yaml-language-server: $schema=../site.schema.json
site: { name: North depot, timezone: Europe/Moscow, language: en }
dataDir: ./data
redis: { url: "redis://127.0.0.1:6379" }
influx: { url: "http://127.0.0.1:8086", org: depot, bucket: tankwatch, token: "${INFLUX_TOKEN}" }

buses:
  - id: north
    serial: { path: /dev/serial/by-id/usb-adapter-if00-port0, baud: 19200, parity: odd, stopBits: 1 }
    timeout: 500ms
    devices:
      - { id: s1, driver: struna-plus, address: 80, every: 2s, channels: [1, 2] }
  - id: south
    tcp: { host: 127.0.0.1, port: 502, framing: modbus-tcp }
    devices:
      - { id: g1, driver: gamma-8ma, address: 17 }
      - { id: u1, driver: uvp-02, address: 1, firmware: bars-341, volumeUnit: m3 }
      - { id: p1, driver: piu, address: 2 }
      - { id: m1, driver: shch, address: 16 }

tanks:
  - { id: T1, source: s1/1, product: AI-92 }
  - { id: T2, source: s1/2, product: diesel }
  - { id: T3, source: g1/1 }
  - id: T4
    source: u1/1
    product: diesel
    geometry: { shape: vertical, diameter: 10430, height: 8940 }
    highLevel: 8500
    limits: { HH: 8700 }
    inputs: { temperature: g1/1, density: entered }

groups:
  - { id: north-park, tanks: [T1, T2], limits: { HH: 9500, H: 9000, L: 800, LL: 400, water: 100 } }

alarms:
  - { id: t3-high, tank: T3, quantity: level, above: 9000, deadband: 50, priority: high }
  - { id: t4-filling-up, tank: T4, quantity: time_to_high, below: 15, deadband: 5, priority: high }
  - { id: pump-current, device: m1, quantity: value, above: 180, delay: 10s }

recipients:
  - id: ops
    webhook:
      url: "http://127.0.0.1:9000/hook"
      headers: { authorization: "Bearer ${HOOK_TOKEN}" }
  - id: duty
    email: { host: smtp.example.com, from: tankwatch@example.com, to: duty@example.com }
    minPriority: high
    remindEvery: 15m
