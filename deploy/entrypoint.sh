#!/bin/sh
# Runs the command that is given; or else the site in /etc/tankwatch; or else the demo.
set -eu
[ $# -eq 0 ] || exec tankwatch "$@"

site=/etc/tankwatch/site.yaml
demo=/var/lib/tankwatch/demo
saved=/var/lib/tankwatch/site/last-good-site.yaml
# Where --fallback looks when the site file cannot say where its data is.
export STATE_DIRECTORY=/var/lib/tankwatch

refuse() {
  echo "tankwatch: $1" >&2
  exit 2
}

# A container listens beyond loopback, which needs a user.
add_first_user() {
  # If the site file or the users cannot be read, the collector says so, and runs what it can.
  users=$(tankwatch user list "$@" 2>/dev/null) || return 0
  [ "$(echo "$users" | wc -l)" -gt 1 ] ||
    printf '%s\n' "${TANKWATCH_PASSWORD:?is needed for the first user}" | tankwatch user add admin --role operator "$@"
}

# Simulated levels must never pass for a real site's, nor stand in for a site whose file has gone.
if [ -f "$site" ]; then
  [ "${INFLUX_BUCKET:-}" != demo ] || refuse "there is a site file, so set INFLUX_BUCKET=tankwatch in .env"
  add_first_user --config "$site" || [ -f "$saved" ]
  exec tankwatch run --fallback --config "$site"
fi
if [ -f "$saved" ] && [ "${INFLUX_BUCKET:-}" != demo ]; then
  exec tankwatch run --fallback --config "$site"
fi
[ "${INFLUX_BUCKET:-}" = demo ] || refuse "there is no $site, and the demo runs only with INFLUX_BUCKET=demo"
add_first_user --data-dir "$demo"
exec tankwatch demo --data-dir "$demo" --with /opt/tankwatch/demo.yaml
