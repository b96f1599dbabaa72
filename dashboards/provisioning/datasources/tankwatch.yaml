apiVersion: 1
datasources:
  - name: Tankwatch
    # The dashboards name their data source by this.
    uid: tankwatch-influxdb
    type: influxdb
    access: proxy
    url: $INFLUX_URL
    user: $INFLUX_USER
    isDefault: true
    jsonData:
      version: InfluxQL
      dbName: $INFLUX_BUCKET
      httpMode: POST
    secureJsonData:
      password: $INFLUX_PASSWORD
