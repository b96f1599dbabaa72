apiVersion: 1
providers:
  - name: Tankwatch
    folder: Tankwatch
    type: file
    options:
      path: /etc/tankwatch/dashboards
